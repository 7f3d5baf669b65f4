import type { Bytes } from '@anyevent/core';
import { malformed } from '../errors.js';
import { decodeText } from './text.js';

/** What is known of a response before its body. */
export interface HttpHead {
  /** After redirects, and without a user or password. */
  readonly url: string;
  readonly status: number;
  readonly reason: string;
  /** Lower-case names, repeats joined with ', '. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Each Set-Cookie field by itself, because joined ones cannot be told apart. */
  readonly setCookie: readonly string[];
}

/** A complete response, of any status. */
export interface HttpResponse extends HttpHead {
  /** Decompressed. Empty if `onBody` took it. */
  readonly body: Bytes;
  /** Decodes by the byte-order mark, else the charset, else as UTF-8. Invalid text is EBADMSG. */
  text(): string;
  /** Parses `text()`. Invalid JSON is EBADMSG. */
  json<T = unknown>(): T;
}

export class Response implements HttpResponse {
  readonly url: string;
  readonly status: number;
  readonly reason: string;
  readonly headers: HttpHead['headers'];
  readonly setCookie: readonly string[];
  readonly body: Bytes;

  constructor(head: HttpHead, body: Bytes) {
    this.url = head.url;
    this.status = head.status;
    this.reason = head.reason;
    this.headers = head.headers;
    this.setCookie = head.setCookie;
    this.body = body;
  }

  text(): string {
    return decodeText(this.body, this.headers['content-type']);
  }

  json<T = unknown>(): T {
    const text = this.text();
    try {
      return JSON.parse(text);
    } catch (cause) {
      throw malformed(`the body of this ${this.status} response is not JSON: ${(cause as Error).message}`, cause);
    }
  }
}
