import { AnyEventError, type Bytes } from '@anyevent/core';
import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import { type Head, itemsOf } from '../response/head.js';
import { Inflater } from './inflater.js';

/** Each coding multiplies the work that one byte from the peer can cause. */
const MAX_CODINGS = 2;
const KNOWN = new Set(['gzip', 'x-gzip', 'deflate', 'identity']);

/** Whether the content codings can be undone. An unknown one cannot, and nor can those of a range of a coded body. */
export function isDecodable({ status, headers }: Head): boolean {
  return status !== 206 && itemsOf(headers['content-encoding']).every((coding) => KNOWN.has(coding));
}

/** Undoes a body's codings, the last applied first. */
export class Decoder {
  private readonly stages: Inflater[];

  /** Undefined if the body is to be passed on as it is. `content` is the content codings to undo. */
  static for({ headers }: Head, content: string | undefined): Decoder | undefined {
    if (content === undefined && headers['transfer-encoding'] === undefined) return undefined;
    const transfer = itemsOf(headers['transfer-encoding']);
    // Gateways repeat the field of a body that is in chunks only once.
    while (transfer.at(-1) === 'chunked') transfer.pop();
    const unknown = transfer.find((coding) => !KNOWN.has(coding));
    if (unknown) throw new AnyEventError('ENOTSUP', `cannot undo the response's transfer coding ${quote(unknown)}`);

    const codings = [...itemsOf(content), ...transfer].filter((coding) => coding !== 'identity');
    if (codings.length > MAX_CODINGS) throw malformed(`the body is compressed more than ${MAX_CODINGS} times over`);
    return codings.length > 0 ? new Decoder(codings.reverse()) : undefined;
  }

  private constructor(codings: string[]) {
    this.stages = codings.map((coding) => new Inflater(coding === 'deflate' ? coding : 'gzip'));
  }

  /** Lazy, so that memory stays bounded while the consumer waits between pieces. */
  *write(bytes: Bytes, depth = 0): Generator<Bytes, void> {
    const stage = this.stages[depth];
    if (stage) for (const piece of stage.write(bytes)) yield* this.write(piece, depth + 1);
    else yield bytes;
  }

  /** Throws unless the body was complete. */
  end(): void {
    for (const stage of this.stages) stage.end();
  }
}
