import type { ByteStream } from '@anyevent/core';
import { checkStream, type Stream } from '@anyevent/core/backend';
import { hasMethods, tagOf, wrongType } from '../arguments.js';

export type BodyOption = Uint8Array | ArrayBuffer | string | URLSearchParams | ByteStream | null;

/** The body that the `body` and `json` options produce, and its default Content-Type. */
interface BodyContent {
  data: Uint8Array | Stream | undefined;
  type?: string;
}

const encoder = new TextEncoder();

/** Converts the options to a body. Bytes are copied, because they may be sent much later, and more than once. */
export function contentOf(body: BodyOption | undefined, json: unknown): BodyContent {
  if (body === undefined || body === null) return json === undefined ? { data: undefined } : fromJson(json);
  if (json !== undefined) throw new TypeError('body and json cannot both be given');
  if (typeof body === 'string') return { data: encoder.encode(body) };
  switch (tagOf(body)) {
    case 'Uint8Array':
      return { data: new Uint8Array(body as Uint8Array) };
    case 'ArrayBuffer':
      return { data: new Uint8Array(body as ArrayBuffer).slice() };
    case 'URLSearchParams':
      return { data: encoder.encode(String(body)), type: 'application/x-www-form-urlencoded;charset=UTF-8' };
    default:
      return fromStream(body);
  }
}

function fromJson(value: unknown): BodyContent {
  // JSON.stringify would turn a Future or a promise into `{}`.
  if (hasMethods(value, 'then')) throw new TypeError('json is a Future or a promise, which has to be waited for first');
  const text = JSON.stringify(value);
  if (text === undefined) throw wrongType('json', 'a value that JSON can express', value);
  return { data: encoder.encode(text), type: 'application/json' };
}

function fromStream(body: unknown): BodyContent {
  // A Node stream is left to `checkStream`, whose message is more helpful.
  if (!hasMethods(body, 'read')) {
    throw wrongType('body', 'a string, Uint8Array, ArrayBuffer, URLSearchParams, ByteStream or null', body);
  }
  checkStream('body', body);
  if (body.closed) throw new TypeError('body is a closed stream: each request needs a stream of its own');
  return { data: body };
}
