import type { ByteStream, Bytes, Cancellable, TlsOptions } from '@anyevent/core';
import { checkBoolean, checkFunction, checkName, checkNonNegative, checkOptions } from '@anyevent/core/backend';
import { type Check, countFrom, hasMethods, must, tagOf } from './arguments.js';
import { type HttpPool, Pool } from './connection/pool.js';
import { parseProxy } from './connection/proxy.js';
import { takeTlsOptions } from './connection/route.js';
import type { HttpHead } from './response/response.js';

/** The options of `httpRequest`. Times are in milliseconds, and sizes are in bytes. */
export interface HttpOptions extends Cancellable {
  /** The request method. The default is GET. */
  method?: string | undefined;
  /** The request's header fields. */
  headers?: Record<string, string> | Headers | undefined;
  /** The request body. A string is sent as UTF-8. A stream is sent as it is read, and is closed when the request ends. */
  body?: Uint8Array | ArrayBuffer | string | URLSearchParams | ByteStream | null | undefined;
  /** A value to send as a JSON body, with the matching Content-Type. */
  json?: unknown;
  /** Whether to request compression and decompress the body. The default is true. */
  decompress?: boolean | undefined;
  /** A Unix socket to connect to, in place of the URL's host. */
  socketPath?: string | undefined;
  /** The inactivity timeout. The default is 300,000, and 0 means no limit. */
  timeout?: number | undefined;
  /** The most redirects to follow. The default is 10. With 0, a redirect is returned as the response. */
  maxRedirects?: number | undefined;
  /** The limit on the body after decompression. The default is 256 MiB, or no limit with `onBody`. */
  maxBodySize?: number | undefined;
  /** Receives the final response's head before the body is read. If it throws, the request fails. */
  onHeader?: ((head: HttpHead) => void) | undefined;
  /** Receives the body in chunks, which are then not kept. Reading pauses until a returned Future or promise settles. */
  onBody?: ((bytes: Bytes, head: HttpHead) => unknown) | undefined;
  /** The TLS settings for https URLs. */
  tlsOptions?: TlsOptions | undefined;
  /** The proxy's URL, or false for none. The default comes from http_proxy, https_proxy and no_proxy. */
  proxy?: string | false | undefined;
  /** A store for cookies, such as a tough-cookie jar. */
  cookieJar?:
    | {
        /** Returns the value of the Cookie header for a request to `url`. */
        getCookieStringSync(url: string): string;
        /** Stores the value of one Set-Cookie header of a response from `url`. */
        setCookieSync(
          cookie: string,
          url: string,
          options?: {
            /** Is passed as true, so that an invalid cookie does not fail the request. */
            ignoreError?: boolean;
          },
        ): unknown;
      }
    | undefined;
  /** The connection pool. By default, all requests on a backend share one pool. */
  pool?: HttpPool | undefined;
}

function checkProxy(name: string, value: unknown): void {
  if (value === false || (typeof value === 'string' && parseProxy(value))) return;
  // The value is not shown, because it may contain a password.
  throw new TypeError(`${name} must be false, or a URL such as http://host:3128`);
}

/** A Map or an array is rejected, because its entries would be ignored. */
const isRecord = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !(Symbol.iterator in value);

const CHECKS = {
  method: must('a string', (value) => typeof value === 'string'),
  headers: must('a plain object or a Headers', (value) => isRecord(value) || tagOf(value) === 'Headers'),
  // `body` and `json` are checked when they are converted to bytes.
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

/** Checks the options, and returns a copy that the caller's later changes do not affect. */
export function takeOptions(options: HttpOptions): HttpOptions {
  checkOptions('options', options, CHECKS);
  if (options.socketPath && options.proxy) throw new TypeError('socketPath and proxy cannot both be given');
  return options.tlsOptions ? { ...options, tlsOptions: takeTlsOptions(options.tlsOptions) } : { ...options };
}
