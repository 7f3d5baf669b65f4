import { wrongType } from '../arguments.js';
import { quote } from '../bytes.js';
import { isHttp, parseUrl, takeCredentials } from '../url.js';

/** Header fields by lower-case name. Each keeps the caller's spelling too. */
export type Fields = Map<string, { name: string; value: string }>;

/** One request, checked, and independent of the caller's objects. */
export interface Request {
  readonly method: string;
  /** It holds no user or password. */
  readonly url: URL;
  readonly fields: Fields;
  readonly body: Uint8Array | undefined;
}

interface RequestOptions {
  method?: string | undefined;
  headers?: Record<string, string> | undefined;
  body?: Uint8Array | string | undefined;
}

const TOKEN = /^[!#$%&'*+.^`|~\w-]+$/;
const NOT_FIELD_TEXT = /[^\t -~\x80-\xff]/;
const IDEMPOTENT = new Set(['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'TRACE']);
const encoder = new TextEncoder();

/** Throws a TypeError for whatever could not be sent as it was meant. */
export function createRequest(target: string | URL, { method = 'GET', headers, body }: RequestOptions): Request {
  const url = typeof target === 'string' || target instanceof URL ? parseUrl(String(target)) : undefined;
  if (!url || !isHttp(url)) throw wrongType('url', 'an absolute http: or https: URL', hideCredentials(target));
  if (!TOKEN.test(method)) throw wrongType('method', 'a word such as GET', method);
  const verb = method.toUpperCase();
  if (verb === 'CONNECT') throw new TypeError('method cannot be CONNECT: the proxy option makes tunnels');

  // Bytes are copied, because they may be sent much later, and more than once.
  const bytes = typeof body === 'string' ? encoder.encode(body) : body && new Uint8Array(body);
  const fields: Fields = new Map();
  if (headers) {
    for (const name of Object.keys(headers)) addField(fields, name, headers[name]);
    dropFraming(fields, bytes?.length ?? 0);
  }
  moveCredentials(url, fields);
  return { method: verb, url, fields, body: bytes };
}

export function isIdempotent({ method }: Request): boolean {
  return IDEMPOTENT.has(method);
}

/** The URL's user and password become the Authorization field, unless there is one. */
export function moveCredentials(url: URL, fields: Fields): void {
  const value = takeCredentials(url);
  if (value && !fields.has('authorization')) fields.set('authorization', { name: 'Authorization', value });
}

export function checkFieldValue(what: string, value: unknown): asserts value is string {
  if (typeof value !== 'string') throw wrongType(what, 'a string', value);
  // Only the culprit is shown: the value may be a secret.
  const culprit = NOT_FIELD_TEXT.exec(value)?.[0];
  if (culprit)
    throw new TypeError(`${what} must be Latin-1 text without control characters, but has ${quote(culprit)}`);
}

function hideCredentials(target: unknown): unknown {
  return typeof target === 'string' || target instanceof URL
    ? String(target).replace(/^([^/]*\/\/)[^/]*@/, '$1')
    : target;
}

function addField(fields: Fields, name: string, value: unknown): void {
  if (!TOKEN.test(name)) throw wrongType('a name in headers', 'a word such as Accept', name);
  checkFieldValue(`headers["${name}"]`, value);
  // Of two spellings the later wins, so that `{ ...defaults, ...mine }` does what it says.
  fields.set(name.toLowerCase(), { name, value });
}

/** The client frames the body itself. The caller's fields may agree with that, and nothing else. */
function dropFraming(fields: Fields, length: number): void {
  const declared = fields.get('content-length')?.value;
  if (declared !== undefined && declared.trim() !== String(length)) {
    throw wrongType('Content-Length in headers', `the body's length, ${length}`, declared);
  }
  const coding = fields.get('transfer-encoding')?.value;
  if (coding !== undefined && coding.trim().toLowerCase() !== 'chunked') {
    throw wrongType('Transfer-Encoding in headers', 'chunked or absent', coding);
  }
  fields.delete('content-length');
  fields.delete('transfer-encoding');
}
