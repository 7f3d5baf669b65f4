import { type Bytes, type ReadBuffer, type Reader, reader } from '@anyevent/core';
import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import { ChunkedFraming } from './chunked.js';
import { type Head, itemsOf } from './head.js';

/** Finds a body's bytes, and its end, in what follows the head. */
export interface Framing {
  readonly kind: 'length' | 'chunked' | 'close';
  readonly done: boolean;
  /** How many bytes the peer has announced and not yet sent. */
  readonly announced: number;
  /** Takes what it can, and returns the body's share of that, which may be empty. Undefined if it took nothing. */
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

/** The rules of RFC 9112, 6.3, in their order. */
export function framingOf(method: string, { status, headers }: Head): Framing {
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

/** A repeated length is fine as long as it is the same (RFC 9110, 8.6). */
function parseLength(value: string): number {
  if (/^\d{1,15}$/.test(value)) return Number(value);
  const lengths = new Set(itemsOf(value).map((item) => (/^\d+$/.test(item) ? Number(item) : Number.NaN)));
  const [length] = lengths;
  if (lengths.size === 1 && Number.isSafeInteger(length)) return length as number;
  throw malformed(`the response's Content-Length is ${lengths.size > 1 ? 'conflicting' : 'invalid'}: ${quote(value)}`);
}
