import type { Bytes, ServerRequest } from '@anyevent/core';
import { syncHeaders, TO_STANDARD } from './lazy.js';
import type { RequestBody } from './request-body.js';
import { headersOf, originOf, toStandardRequest } from './standard-request.js';

/** The Request class accepts these methods unchanged. */
const COMMON_METHODS = new Set(['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS']);
/** The URL parser changes nothing in a target of these characters, unless it has a dot segment. */
const PLAIN_TARGET = /^\/[\w\-.~!$&()*+,;=:@%/?]*$/;
const DOT_SEGMENT = /\/(?:\.|%2e)/i;

const decoder = new TextDecoder();
const toText = (bytes: Bytes): string => decoder.decode(bytes);
const toJson = (bytes: Bytes): unknown => JSON.parse(toText(bytes));
const toArrayBuffer = (bytes: Bytes): ArrayBuffer => new Uint8Array(bytes).buffer;

/** Most requests name the same host as the one before. */
let lastOrigin = { given: '', normalised: '' };

/** Returns undefined if only the URL parser can tell what the URL is. */
function plainUrlOf(source: ServerRequest): string | undefined {
  const { target } = source;
  if (!PLAIN_TARGET.test(target) || DOT_SEGMENT.test(target)) return undefined;
  const given = originOf(source);
  if (given !== lastOrigin.given) {
    if (!URL.canParse(given)) return undefined;
    lastOrigin = { given, normalised: new URL(given).origin };
  }
  return lastOrigin.normalised + target;
}

/** A Request that answers the common questions from the ServerRequest, and builds a standard one for all others. */
export class LazyRequest {
  readonly #source: ServerRequest;
  readonly #body: RequestBody;
  readonly #url: string;
  #headers: Headers | undefined = undefined;
  #standard: Request | undefined = undefined;
  #isBodyRead = false;

  private constructor(source: ServerRequest, body: RequestBody, url: string) {
    this.#source = source;
    this.#body = body;
    this.#url = url;
  }

  /** An unusual request gets a standard Request, which checks and normalises it. */
  static from(source: ServerRequest, body: RequestBody): Request | undefined {
    const url = COMMON_METHODS.has(source.method) ? plainUrlOf(source) : undefined;
    return url ? (new LazyRequest(source, body, url) as unknown as Request) : toStandardRequest(source, body);
  }

  get method(): string {
    return this.#source.method;
  }

  get url(): string {
    return this.#url;
  }

  get headers(): Headers {
    this.#headers ??= this.#standard?.headers ?? new Headers(headersOf(this.#source));
    return this.#headers;
  }

  get signal(): AbortSignal {
    return this.#source.signal;
  }

  get bodyUsed(): boolean {
    return this.#isBodyRead || (this.#standard?.bodyUsed ?? false);
  }

  text(): Promise<string> {
    return this.#readDirectly(toText) ?? this[TO_STANDARD]().text();
  }

  json(): Promise<unknown> {
    return this.#readDirectly(toJson) ?? this[TO_STANDARD]().json();
  }

  arrayBuffer(): Promise<ArrayBuffer> {
    return this.#readDirectly(toArrayBuffer) ?? this[TO_STANDARD]().arrayBuffer();
  }

  [TO_STANDARD](): Request {
    if (!this.#standard) {
      const body = this.#isBodyRead ? { exists: true, toStream: () => new Blob([]).stream() } : this.#body;
      this.#standard = toStandardRequest(this.#source, body) as Request;
      // The standard Request then refuses a second read with its own error.
      if (this.#isBodyRead) void this.#standard.arrayBuffer();
    }
    syncHeaders(this.#headers, this.#standard.headers);
    return this.#standard;
  }

  /** Reads the body without a ReadableStream, if this is its first use. */
  #readDirectly<T>(convert: (bytes: Bytes) => T): Promise<T> | undefined {
    if (this.#standard || this.#isBodyRead || !this.#body.exists) return undefined;
    this.#isBodyRead = true;
    return this.#body.readAll(convert);
  }
}
