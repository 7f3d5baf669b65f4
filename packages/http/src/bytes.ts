import type { Bytes } from '@anyevent/core';

export const CR = 0x0d;
export const LF = 0x0a;
export const EMPTY: Bytes = new Uint8Array(0);

const NOT_ASCII = /[\u0080-\uffff]/;
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** One character for each byte, as header fields are read. (TextDecoder's 'latin1' is really windows-1252.) */
export function fromLatin1(bytes: Uint8Array): string {
  const text = utf8.decode(bytes);
  return NOT_ASCII.test(text) ? Array.from(bytes, (byte) => String.fromCharCode(byte)).join('') : text;
}

/** What to write so that each character becomes one byte. ASCII can stay a string. */
export function toLatin1(text: string): Uint8Array | string {
  return NOT_ASCII.test(text) ? Uint8Array.from(text, (character) => character.charCodeAt(0)) : text;
}

/** The start of a peer's text, quoted and with all but printable ASCII escaped, so that it cannot forge log lines. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.slice(0, 60)).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return text.length > 60 ? `${quoted}…` : quoted;
}

/** Joins pieces in linear time. It copies them, because a small view would keep a whole network chunk alive. */
export class Collector {
  private store = EMPTY;
  private length = 0;

  /** `more` is how many bytes can follow at most, which saves growing further than that. */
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

  /** All that was added, in memory of exactly that size. */
  join(): Bytes {
    return this.length > 0 && this.length === this.store.length ? this.store : this.store.slice(0, this.length);
  }
}

/** A single piece is returned as it is. */
export function concat(pieces: readonly Bytes[]): Bytes {
  if (pieces.length <= 1) return pieces[0] ?? EMPTY;
  const joined = new Collector();
  for (const piece of pieces) joined.add(piece);
  return joined.join();
}
