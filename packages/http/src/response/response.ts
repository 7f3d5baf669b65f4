import type { Bytes } from '@anyevent/core';
import { malformed } from '../errors.js';
import { decodeText } from './text.js';

/** What is known of a response before its body. */
export interface HttpHead {
  /** After redirects, and without a user or password. */
  readonly url: string;
  readonly status: number;
  /** Whether the status is from 200 to 299. */
  readonly ok: boolean;
  readonly reason: string;
  /** Lower-case names, repeats joined with ', '. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Each Set-Cookie field by itself, because joined ones cannot be told apart. */
  readonly setCookie: readonly string[];
}

/** A complete response, of any status. */
export interface HttpResponse extends HttpHead {
  /** Decompressed, if it can be and `decompress` is not false. Empty if `onBody` took it. */
  readonly body: Bytes;
  /** Decodes by the byte-order mark, else the charset, else as UTF-8. Invalid or compressed text is EBADMSG. */
  text(): string;
  /** Parses the body as UTF-8, whatever the charset, and failing that, `text()`. Invalid JSON is EBADMSG. */
  json<T = unknown>(): T;
}

export class Response implements HttpResponse {
  readonly url: string;
  readonly status: number;
  readonly ok: boolean;
  readonly reason: string;
  readonly headers: HttpHead['headers'];
  readonly setCookie: readonly string[];
  readonly body: Bytes;
  readonly #coding: string | undefined;

  /** `coding` is the Content-Encoding that `body` is still in. */
  constructor(head: HttpHead, body: Bytes, coding: string | undefined) {
    this.url = head.url;
    this.status = head.status;
    this.ok = head.ok;
    this.reason = head.reason;
    this.headers = head.headers;
    this.setCookie = head.setCookie;
    this.body = body;
    this.#coding = coding;
  }

  text(): string {
    return decodeText(this.body, this.headers['content-type'], this.#coding);
  }

  json<T = unknown>(): T {
    try {
      // JSON is UTF-8 (RFC 8259, 8.1), and servers label it with their default charset.
      return JSON.parse(decodeText(this.body, undefined, this.#coding));
    } catch {
      return this.#parseAsLabelled();
    }
  }

  #parseAsLabelled<T>(): T {
    const text = this.text();
    try {
      return JSON.parse(text);
    } catch (cause) {
      throw malformed(`the body of this ${this.status} response is not JSON: ${(cause as Error).message}`, cause);
    }
  }
}
