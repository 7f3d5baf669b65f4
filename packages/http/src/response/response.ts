import type { Bytes } from '@anyevent/core';
import { malformed } from '../errors.js';
import { decodeText } from './text.js';

/** The status and header fields of a response. */
export interface HttpHead {
  /** The final URL after redirects, without a user or password. */
  readonly url: string;
  /** The status code, such as 200. */
  readonly status: number;
  /** Whether the status is from 200 to 299. */
  readonly ok: boolean;
  /** The reason phrase of the status line, such as 'OK'. */
  readonly reason: string;
  /** The header fields by lower-case name. Repeated fields are joined with ', '. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** The Set-Cookie fields, listed separately because joined ones cannot be split again. */
  readonly setCookie: readonly string[];
}

/** A complete response, of any status. */
export interface HttpResponse extends HttpHead {
  /** The body, decompressed if possible unless `decompress` is false. It is empty if `onBody` received it. */
  readonly body: Bytes;
  /** Decodes the body by its byte-order mark, or its charset, or as UTF-8. Invalid or compressed text is EBADMSG. */
  text(): string;
  /** Parses the body as JSON, trying UTF-8 first and then `text()`. Invalid JSON is EBADMSG. */
  json<T = unknown>(): T;
}

export class ClientResponse implements HttpResponse {
  readonly url: string;
  readonly status: number;
  readonly ok: boolean;
  readonly reason: string;
  readonly headers: HttpHead['headers'];
  readonly setCookie: readonly string[];
  readonly body: Bytes;
  readonly #coding: string | undefined;

  /** `coding` is any Content-Encoding that was not decoded. */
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
      // JSON is UTF-8 (RFC 8259, 8.1), but servers often label it with their default charset.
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
