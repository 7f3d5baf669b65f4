import { AnyEventError, type Bytes } from '@anyevent/core';
import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import { itemsOf, type ResponseHead } from '../response/head.js';
import { Inflater } from './inflater.js';

/** Each coding multiplies the work that one byte from the peer can cause. */
const MAX_CODINGS = 2;
const KNOWN = new Set(['gzip', 'x-gzip', 'deflate', 'identity']);

/** Returns whether the content codings can be decoded. An unknown coding cannot, nor can a range of an encoded body. */
export function isDecodable({ status, headers }: ResponseHead): boolean {
  return status !== 206 && itemsOf(headers['content-encoding']).every((coding) => KNOWN.has(coding));
}

/** Decodes a body's codings, in reverse order of application. */
export class Decoder {
  private readonly stages: Inflater[];

  /** Returns undefined if the body needs no decoding. `content` lists the content codings to decode. */
  static for({ headers }: ResponseHead, content: string | undefined): Decoder | undefined {
    if (content === undefined && headers['transfer-encoding'] === undefined) return undefined;
    const transfer = itemsOf(headers['transfer-encoding']);
    // Some gateways repeat `chunked` for a body that is chunked only once.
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

  /** Decodes lazily, so that memory stays bounded while the consumer waits between chunks. */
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
