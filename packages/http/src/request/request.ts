import { tagOf, wrongType } from '../arguments.js';
import { quote } from '../bytes.js';
import { isHttp, parseUrl, takeCredentials } from '../url.js';
import { type BodyOption, contentOf } from './body.js';
import { Upload } from './upload.js';

/** Header fields by lower-case name. Each keeps the caller's spelling too. */
export type Fields = Map<string, { name: string; value: string }>;

/** One request, checked, and independent of the caller's objects. */
export interface Request {
  readonly method: string;
  /** It holds no user or password. */
  readonly url: URL;
  readonly fields: Fields;
  readonly body: Uint8Array | Upload | undefined;
  /** Whether to ask for a compressed response. */
  readonly decompress: boolean;
}

interface RequestOptions {
  method?: string | undefined;
  headers?: Record<string, string> | Headers | undefined;
  body?: BodyOption | undefined;
  json?: unknown;
  decompress?: boolean | undefined;
}

const TOKEN = /^[!#$%&'*+.^`|~\w-]+$/;
const NOT_FIELD_TEXT = /[^\t -~\x80-\xff]/;
const IDEMPOTENT = new Set(['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'TRACE']);

/** Throws a TypeError for whatever could not be sent as it was meant. */
export function createRequest(target: string | URL, options: RequestOptions): Request {
  const { method = 'GET', headers, decompress = true } = options;
  const url = typeof target === 'string' || target instanceof URL ? parseUrl(String(target)) : undefined;
  if (!url || !isHttp(url)) throw wrongType('url', 'an absolute http: or https: URL', hideCredentials(target));
  if (!TOKEN.test(method)) throw wrongType('method', 'a word such as GET', method);
  const verb = method.toUpperCase();
  if (verb === 'CONNECT') throw new TypeError('method cannot be CONNECT: the proxy option makes tunnels');

  const fields: Fields = new Map();
  if (headers) for (const [name, value] of entriesOf(headers)) addField(fields, name, value);
  const { data, type } = contentOf(options.body, options.json);
  if (type && !fields.has('content-type')) addField(fields, 'Content-Type', type);
  moveCredentials(url, fields);

  const isStream = data !== undefined && !(data instanceof Uint8Array);
  const length = takeFraming(fields, isStream ? undefined : (data?.length ?? 0));
  // The stream is taken over last, so that it is still the caller's if anything throws.
  return { method: verb, url, fields, body: isStream ? new Upload(data, length) : data, decompress };
}

/** Whether it does no harm to send it again, though the server may have acted on it. */
export function isRepeatable({ method, body }: Request): boolean {
  return IDEMPOTENT.has(method) && !(body instanceof Upload);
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

function entriesOf(headers: Record<string, string> | Headers): Iterable<[string, unknown]> {
  return tagOf(headers) === 'Headers' ? (headers as Headers) : Object.entries(headers);
}

function addField(fields: Fields, name: string, value: unknown): void {
  if (!TOKEN.test(name)) throw wrongType('a name in headers', 'a word such as Accept', name);
  checkFieldValue(`headers["${name}"]`, value);
  // Of two spellings the later wins, so that `{ ...defaults, ...mine }` does what it says.
  fields.set(name.toLowerCase(), { name, value });
}

/**
 * Removes the caller's framing fields, which may only agree with how the client frames the body. Returns the length
 * that they declare. `length` is the body's, and undefined for a stream.
 */
function takeFraming(fields: Fields, length: number | undefined): number | undefined {
  const declared = fields.get('content-length')?.value.trim();
  if (declared !== undefined && !(length === undefined ? /^\d{1,15}$/.test(declared) : declared === String(length))) {
    const expected = length === undefined ? 'a number of bytes' : `the body's length, ${length}`;
    throw wrongType('Content-Length in headers', expected, declared);
  }
  const coding = fields.get('transfer-encoding')?.value;
  if (coding !== undefined && coding.trim().toLowerCase() !== 'chunked') {
    throw wrongType('Transfer-Encoding in headers', 'chunked or absent', coding);
  }
  fields.delete('content-length');
  fields.delete('transfer-encoding');
  return declared === undefined ? undefined : Number(declared);
}
