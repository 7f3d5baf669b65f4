import type { ByteStream, Bytes, Cancellable, TlsOptions } from '@anyevent/core';
import { checkBoolean, checkFunction, checkName, checkNonNegative, checkOptions } from '@anyevent/core/backend';
import { type Check, countFrom, hasMethods, must, tagOf } from './arguments.js';
import { type HttpPool, Pool } from './connection/pool.js';
import { parseProxy } from './connection/proxy.js';
import { takeTlsOptions } from './connection/route.js';
import type { HttpHead } from './response/response.js';

/** What `httpRequest` takes. Times are milliseconds and sizes are bytes. */
export interface HttpOptions extends Cancellable {
  /** Default GET. */
  method?: string | undefined;
  headers?: Record<string, string> | Headers | undefined;
  /** A string goes out as UTF-8. A stream is sent as it comes, and closed when the request is over. */
  body?: Uint8Array | ArrayBuffer | string | URLSearchParams | ByteStream | null | undefined;
  /** The body, as JSON, with its Content-Type. */
  json?: unknown;
  /** False leaves a compressed body as it came, and asks for none. */
  decompress?: boolean | undefined;
  /** Connects to this Unix socket, in place of the URL's host. */
  socketPath?: string | undefined;
  /** Inactivity; default 300,000, and 0 is none. */
  timeout?: number | undefined;
  /** Default 10; with 0 a redirect is the response. */
  maxRedirects?: number | undefined;
  /** After decompression; default 256 MiB, and none with `onBody`. */
  maxBodySize?: number | undefined;
  /** Sees the final response's head, before its body is read. What it throws fails the request. */
  onHeader?: ((head: HttpHead) => void) | undefined;
  /** Streams the body, which is then not kept. Reading pauses until a returned Future or promise settles. */
  onBody?: ((bytes: Bytes, head: HttpHead) => unknown) | undefined;
  tlsOptions?: TlsOptions | undefined;
  /** Default: from http_proxy, https_proxy and no_proxy. */
  proxy?: string | false | undefined;
  /** A tough-cookie jar fits. */
  cookieJar?:
    | {
        getCookieStringSync(url: string): string;
        setCookieSync(cookie: string, url: string, options?: { ignoreError?: boolean }): unknown;
      }
    | undefined;
  /** Default: one that all requests on this backend share. */
  pool?: HttpPool | undefined;
}

function checkProxy(name: string, value: unknown): void {
  if (value === false || (typeof value === 'string' && parseProxy(value))) return;
  // The value is not shown: it may hold a password.
  throw new TypeError(`${name} must be false, or a URL such as http://host:3128`);
}

/** Not a Map or an array, whose entries would be overlooked. */
const isRecord = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !(Symbol.iterator in value);

const CHECKS = {
  method: must('a string', (value) => typeof value === 'string'),
  headers: must('a plain object or a Headers', (value) => isRecord(value) || tagOf(value) === 'Headers'),
  // These two are checked as they are turned into bytes.
  body: () => {},
  json: () => {},
  decompress: checkBoolean,
  socketPath: checkName,
  timeout: checkNonNegative,
  maxRedirects: countFrom(0),
  maxBodySize: checkNonNegative,
  onHeader: checkFunction,
  onBody: checkFunction,
  tlsOptions: must('a plain object', isRecord),
  proxy: checkProxy,
  cookieJar: must('a jar with getCookieStringSync and setCookieSync', (value) =>
    hasMethods(value, 'getCookieStringSync', 'setCookieSync'),
  ),
  pool: must('a pool made by httpPool()', (value) => value instanceof Pool),
  signal: must('an AbortSignal', (value) => hasMethods(value, 'addEventListener', 'throwIfAborted')),
} satisfies Record<keyof HttpOptions, Check>;

/** Checks the options, and returns a copy that later changes do not reach. */
export function takeOptions(options: HttpOptions): HttpOptions {
  checkOptions('options', options, CHECKS);
  if (options.socketPath && options.proxy) throw new TypeError('socketPath and proxy cannot both be given');
  return options.tlsOptions ? { ...options, tlsOptions: takeTlsOptions(options.tlsOptions) } : { ...options };
}
