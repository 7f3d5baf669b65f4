import { type Bytes, type ReadBuffer, type Reader, reader } from '@anyevent/core';
import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import { ChunkedFraming } from './chunked.js';
import { itemsOf, type ResponseHead } from './head.js';

/** Finds a body's bytes, and its end, in what follows the head. */
export interface Framing {
  readonly kind: 'length' | 'chunked' | 'close';
  readonly done: boolean;
  /** The number of bytes that the peer has announced and not yet sent. */
  readonly announced: number;
  /** Consumes input, and returns the body bytes in it, which may be none. Returns undefined if it consumed nothing. */
  step(buffer: ReadBuffer): Bytes | undefined;
}

class LengthFraming implements Framing {
  readonly kind = 'length';
  announced: number;

  constructor(length: number) {
    this.announced = length;
  }

  get done(): boolean {
    return this.announced === 0;
  }

  step(buffer: ReadBuffer): Bytes | undefined {
    const length = Math.min(buffer.length, this.announced);
    this.announced -= length;
    return length > 0 ? buffer.take(length) : undefined;
  }
}

const UNTIL_CLOSE: Framing = {
  kind: 'close',
  done: false,
  announced: 0,
  step: (buffer) => (buffer.length > 0 ? buffer.take() : undefined),
};

/** Chooses the framing by the rules of RFC 9112, 6.3, in their order. */
export function framingOf(method: string, { status, headers }: ResponseHead): Framing {
  if (method === 'HEAD' || status < 200 || status === 204 || status === 304) return new LengthFraming(0);
  const codings = headers['transfer-encoding'];
  const length = headers['content-length'];
  if (codings === undefined) return length === undefined ? UNTIL_CLOSE : new LengthFraming(parseLength(length));
  if (length !== undefined) throw malformed('the response has both Transfer-Encoding and Content-Length');
  return itemsOf(codings).at(-1) === 'chunked' ? new ChunkedFraming() : UNTIL_CLOSE;
}

export function readerOf(framing: Framing): Reader<Bytes> {
  return reader((buffer) => framing.step(buffer));
}

/** A repeated length is valid if all its values are equal (RFC 9110, 8.6). */
function parseLength(value: string): number {
  if (/^\d{1,15}$/.test(value)) return Number(value);
  const lengths = new Set(itemsOf(value).map((item) => (/^\d+$/.test(item) ? Number(item) : Number.NaN)));
  const [length] = lengths;
  if (lengths.size === 1 && Number.isSafeInteger(length)) return length as number;
  throw malformed(`the response's Content-Length is ${lengths.size > 1 ? 'conflicting' : 'invalid'}: ${quote(value)}`);
}
