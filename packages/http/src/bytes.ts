import type { Bytes } from '@anyevent/core';

export const CR = 0x0d;
export const LF = 0x0a;
export const EMPTY: Bytes = new Uint8Array(0);

const NOT_ASCII = /[\u0080-\uffff]/;
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Decodes one character per byte, as header fields need. TextDecoder's 'latin1' is really windows-1252. */
export function fromLatin1(bytes: Uint8Array): string {
  const text = utf8.decode(bytes);
  return NOT_ASCII.test(text) ? Array.from(bytes, (byte) => String.fromCharCode(byte)).join('') : text;
}

/** Encodes one byte per character. ASCII text is returned unchanged. */
export function toLatin1(text: string): Uint8Array | string {
  return NOT_ASCII.test(text) ? Uint8Array.from(text, (character) => character.charCodeAt(0)) : text;
}

/** Quotes the start of a peer's text, escaping all but printable ASCII so that it cannot forge log lines. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.slice(0, 60)).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return text.length > 60 ? `${quoted}…` : quoted;
}

/** Joins chunks in linear time. It copies them, because a small view would keep a whole network chunk in memory. */
export class ByteCollector {
  private store = EMPTY;
  private length = 0;

  /** `more` is the most bytes that can follow, which limits how far the buffer grows. */
  add(bytes: Uint8Array, more = Infinity): void {
    const needed = this.length + bytes.length;
    if (needed > this.store.length) {
      const larger = new Uint8Array(Math.min(Math.max(needed, 2 * this.store.length), needed + more));
      if (this.length > 0) larger.set(this.store);
      this.store = larger;
    }
    this.store.set(bytes, this.length);
    this.length = needed;
  }

  /** Returns all added bytes, in a buffer of exactly that size. */
  join(): Bytes {
    return this.length > 0 && this.length === this.store.length ? this.store : this.store.slice(0, this.length);
  }
}

/** Joins chunks. A single chunk is returned without a copy. */
export function concat(pieces: readonly Bytes[]): Bytes {
  if (pieces.length <= 1) return pieces[0] ?? EMPTY;
  const joined = new ByteCollector();
  for (const piece of pieces) joined.add(piece);
  return joined.join();
}
