import { AnyEventError, type Bytes } from '@anyevent/core';
import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import { type Head, itemsOf } from '../response/head.js';
import { Inflater } from './inflater.js';

/** Each coding multiplies the work that one byte from the peer can cause. */
const MAX_CODINGS = 2;
const KNOWN = new Set(['gzip', 'x-gzip', 'deflate', 'identity']);

/** Undoes a body's codings, the last applied first. */
export class Decoder {
  private readonly stages: Inflater[];

  /** Undefined if the body is to be passed on as it is. */
  static for({ status, headers }: Head): Decoder | undefined {
    if (headers['content-encoding'] === undefined && headers['transfer-encoding'] === undefined) return undefined;
    const transfer = itemsOf(headers['transfer-encoding']);
    if (transfer.at(-1) === 'chunked') transfer.pop();
    const unknown = transfer.find((coding) => !KNOWN.has(coding));
    if (unknown) throw new AnyEventError('ENOTSUP', `cannot undo the response's transfer coding ${quote(unknown)}`);

    // An unknown content coding is the caller's to undo, and a range of a coded body cannot be decoded.
    const content = itemsOf(headers['content-encoding']);
    const decodable = status !== 206 && content.every((coding) => KNOWN.has(coding));
    const codings = [...(decodable ? content : []), ...transfer].filter((coding) => coding !== 'identity');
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
