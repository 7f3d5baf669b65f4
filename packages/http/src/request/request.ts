import { tagOf, wrongType } from '../arguments.js';
import { quote } from '../bytes.js';
import { isHttp, parseUrl, takeCredentials } from '../url.js';
import { type BodyOption, contentOf } from './body.js';
import { Upload } from './upload.js';

/** Header fields by lower-case name. Each also keeps the caller's spelling. */
export type Fields = Map<string, { name: string; value: string }>;

/** A validated request, which does not depend on the caller's objects. */
export interface ClientRequest {
  readonly method: string;
  /** The URL, without a user or password. */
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
const CREDENTIALS = /^([^/]*\/\/)?[^/:]*(?::(?!\/\/).*)?@/s;
const IDEMPOTENT = new Set(['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'TRACE']);

/** Builds a request. Throws a TypeError for anything that cannot be sent as given. */
export function createRequest(target: string | URL, options: RequestOptions): ClientRequest {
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
  // The stream is taken over last, so that the caller still owns it if a check throws.
  return { method: verb, url, fields, body: isStream ? new Upload(data, length) : data, decompress };
}

/** Returns whether the request can safely be sent again, even if the server has acted on it. */
export function isRepeatable({ method, body }: ClientRequest): boolean {
  return IDEMPOTENT.has(method) && !(body instanceof Upload);
}

/** Moves the URL's user and password into the Authorization field, unless that field is set. */
export function moveCredentials(url: URL, fields: Fields): void {
  const value = takeCredentials(url);
  if (value && !fields.has('authorization')) fields.set('authorization', { name: 'Authorization', value });
}

export function checkFieldValue(what: string, value: unknown): asserts value is string {
  if (typeof value !== 'string') throw wrongType(what, 'a string', value);
  // Only the invalid character is shown, because the value may be a secret.
  const invalid = NOT_FIELD_TEXT.exec(value)?.[0];
  if (invalid)
    throw new TypeError(`${what} must be Latin-1 text without control characters, but has ${quote(invalid)}`);
}

/** Removes the user and password, even from a URL that lacks its scheme or has an unescaped slash in its password. */
function hideCredentials(target: unknown): unknown {
  return typeof target === 'string' || target instanceof URL ? String(target).replace(CREDENTIALS, '$1') : target;
}

function entriesOf(headers: Record<string, string> | Headers): Iterable<[string, unknown]> {
  return tagOf(headers) === 'Headers' ? (headers as Headers) : Object.entries(headers);
}

function addField(fields: Fields, name: string, value: unknown): void {
  if (!TOKEN.test(name)) throw wrongType('a name in headers', 'a word such as Accept', name);
  checkFieldValue(`headers["${name}"]`, value);
  // Of two spellings the later wins, so that `{ ...defaults, ...overrides }` works as expected.
  fields.set(name.toLowerCase(), { name, value });
}

/**
 * Removes the caller's framing fields, which must agree with how the client frames the body, and returns the length
 * that they declare. `length` is the body's length, or undefined for a stream.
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
