// How PostgreSQL frames its messages, and the fields inside them (protocol 3.0).
import { AnyEventError, type Bytes, int, lengthPrefixed, sequence, uint, type Wait } from '@anyevent/core';

/** The body of a coroutine, or a part of one. */
export type Steps<T> = Generator<Wait, T, unknown>;

/** The codes that start a client's first packet. */
export const REQUEST_CODE = { startup: 196_608, cancel: 80_877_102, tls: 80_877_103 };

/** The framing of a first packet. Every later message also has a type letter in front. */
export const packet = lengthPrefixed('u32be', { includesPrefix: true });

export interface Message {
  type: string;
  body: Bytes;
}

const byte = uint('u8');

export const message = sequence(function* () {
  const type = String.fromCharCode(yield* byte);
  return { type, body: yield* packet };
});

export const u16 = (value: number): Uint8Array => toBytes(uint('u16be').encode(value));
export const i32 = (value: number): Uint8Array => toBytes(int('i32be').encode(value));
export const toBytes = (data: Uint8Array | string): Uint8Array => (typeof data === 'string' ? Buffer.from(data) : data);
export const join = (parts: readonly Uint8Array[]): Uint8Array => Buffer.concat(parts);

export function encode(type: string, ...fields: Uint8Array[]): Uint8Array {
  const body = join(fields);
  return join([toBytes(type), i32(body.length + 4), body]);
}

/** Encodes NUL-terminated text. A NUL inside would end it early, and the rest would be read as further fields. */
export function cString(text: string, name = 'text'): Uint8Array {
  if (typeof text !== 'string' || text.includes('\0') || !text.isWellFormed()) {
    throw new TypeError(`${name} must be a string with no NUL and no lone surrogate`);
  }
  return toBytes(`${text}\0`);
}

/** Encodes a count, followed by the items. */
export const list = (items: readonly Uint8Array[]): Uint8Array => join([u16(items.length), ...items]);

/** Encodes a length, followed by the value. SQL's NULL has the length -1. */
export const sized = (value: Uint8Array | null): Uint8Array => (value ? join([i32(value.length), value]) : i32(-1));

export function malformed(problem: string): AnyEventError {
  return new AnyEventError('EBADMSG', `not PostgreSQL's protocol: ${problem}`, { fatal: true });
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export const toText = (bytes: Uint8Array): string => utf8.decode(bytes);

/** Reads the fields of a message's body in order. */
export class Fields {
  readonly #body: Buffer;
  #offset = 0;

  constructor(body: Uint8Array) {
    this.#body = Buffer.from(body.buffer, body.byteOffset, body.length);
  }

  /** Reads `length` bytes, or by default all that remain. */
  bytes(length = this.#body.length - this.#offset): Buffer {
    if (length < 0 || this.#offset + length > this.#body.length) throw malformed('a message ends inside a field');
    this.#offset += length;
    return this.#body.subarray(this.#offset - length, this.#offset);
  }

  i32(): number {
    return this.bytes(4).readInt32BE();
  }

  u16(): number {
    return this.bytes(2).readUInt16BE();
  }

  /** Decodes leniently, because an error before the login uses the server's own encodingand must still be shown. */
  cString(): string {
    const text = this.bytes(this.#body.indexOf(0, this.#offset) - this.#offset).toString();
    this.bytes(1);
    return text;
  }

  /** Reads strings up to an empty one. */
  cStrings(): string[] {
    const texts: string[] = [];
    for (let text = this.cString(); text !== ''; text = this.cString()) texts.push(text);
    return texts;
  }

  list<T>(item: (index: number) => T): T[] {
    return Array.from({ length: this.u16() }, (_, index) => item(index));
  }

  sized(): Buffer | null {
    const length = this.i32();
    return length === -1 ? null : this.bytes(length);
  }
}
