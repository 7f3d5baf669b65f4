// RESP2, the Redis protocol, as readers and a writer for any Handle.
import { type Bytes, type Codec, chunk, type Need, type Reader, sequence, until } from '@anyevent/core';

/** An error reply. */
export class RedisError extends Error {
  override readonly name = 'RedisError';
}

/** A string is a status such as "OK", and bytes are data. An integer that no number holds exactly is a bigint. */
export type Value = string | Bytes | number | bigint | null | RedisError | Value[];

type Parse<T> = Generator<Need, T, unknown>;

const MAX_DEPTH = 32;
const utf8 = new TextEncoder();
const decoder = new TextDecoder();
const toLineEnd = until('\n');
const twoBytes = chunk(2);

/** Decodes each byte to a distinct character. */
export const binary = new TextDecoder('latin1');

export const toBytes = (text: string): Bytes => utf8.encode(text);

function parseLength(digits: string): number {
  if (!/^(-1|\d{1,10})$/.test(digits)) throw new RedisError('ERR Protocol error: invalid length');
  return Number(digits);
}

/** Parses the value whose first line is `head`. A length comes before all data, so data may hold any byte. */
function* parseValue(head: Bytes, depth: number): Parse<Value> {
  const text = decoder.decode(head).replace(/\r$/, '');
  const rest = text.slice(1);
  switch (text[0]) {
    case '+':
      return rest;
    case '-':
      return new RedisError(rest);
    case ':':
      if (!/^[+-]?\d{1,19}$/.test(rest)) throw new RedisError('ERR Protocol error: invalid integer');
      return Number.isSafeInteger(Number(rest)) ? Number(rest) : BigInt(rest);
    case '$':
      return yield* parseBytes(parseLength(rest));
    case '*':
      return yield* parseArray(parseLength(rest), depth);
    default:
      throw new RedisError('ERR Protocol error: unknown type');
  }
}

function* parseBytes(length: number): Parse<Bytes | null> {
  if (length < 0) return null;
  const bytes = yield* chunk(length);
  if (binary.decode(yield* twoBytes) !== '\r\n') throw new RedisError('ERR Protocol error: data runs past its length');
  return bytes;
}

function* parseArray(length: number, depth: number): Parse<Value[] | null> {
  if (length < 0) return null;
  if (depth === MAX_DEPTH) throw new RedisError('ERR Protocol error: nested too deeply');
  const items: Value[] = [];
  while (items.length < length) items.push(yield* parseValue(yield* toLineEnd, depth + 1));
  return items;
}

function* encodeValue(value: Value): Generator<Bytes> {
  if (value instanceof Uint8Array) {
    yield* [toBytes(`$${value.length}\r\n`), value, toBytes('\r\n')];
  } else if (Array.isArray(value)) {
    yield toBytes(`*${value.length}\r\n`);
    for (const item of value) yield* encodeValue(item);
  } else {
    // These types have no length, so a line end inside would be read as the start of another value.
    yield toBytes(`${oneLine(value).replace(/[\r\n]/g, ' ')}\r\n`);
  }
}

function oneLine(value: Exclude<Value, Bytes | Value[]>): string {
  if (value === null) return '$-1';
  if (value instanceof RedisError) return `-${value.message}`;
  return typeof value === 'string' ? `+${value}` : `:${value}`;
}

const anyValue = sequence(function* () {
  return yield* parseValue(yield* toLineEnd, 0);
});

/** Reads and writes any value. However many lines it spans, it holds one place in the read queue. */
export const resp: Codec<Value> = {
  [Symbol.iterator]: () => anyValue[Symbol.iterator](),
  encode(value: Value): Bytes {
    const parts = [...encodeValue(value)];
    const bytes = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
    let offset = 0;
    for (const part of parts) {
      bytes.set(part, offset);
      offset += part.length;
    }
    return bytes;
  },
};

/** Quotes keep a word together; there are no escapes. */
function splitWords(text: Bytes): Bytes[] {
  return Array.from(binary.decode(text).matchAll(/"[^"]*"|'[^']*'|([^ \t\r]+)/g), ({ 0: word, 1: bare, index }) => {
    const quote = bare === undefined ? 1 : 0;
    return text.subarray(index + quote, index + word.length - quote);
  });
}

/** Reads the words of a command: an array of data, or a line as typed into telnet. Anything else gives an error. */
export const request: Reader<Bytes[] | RedisError> = sequence(function* () {
  const head = yield* toLineEnd;
  if (head[0] !== '*'.charCodeAt(0)) return splitWords(head);
  try {
    const words = yield* parseValue(head, 0);
    if (Array.isArray(words) && words.every((word) => word instanceof Uint8Array)) return words;
    return new RedisError('ERR Protocol error: expected an array of bulk strings');
  } catch (error) {
    // An error thrown from the sequence would end the handle before the client could be told.
    if (error instanceof RedisError) return error;
    throw error;
  }
});
