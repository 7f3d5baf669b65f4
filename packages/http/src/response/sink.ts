import { type Bytes, type Future, fromPromise } from '@anyevent/core';
import { hasMethods } from '../arguments.js';
import { ByteCollector } from '../bytes.js';
import { tooLarge } from '../errors.js';
import { ClientResponse, type HttpHead, type HttpResponse } from './response.js';

const DEFAULT_MAX_BODY_SIZE = 256 * 1024 * 1024;

interface SinkOptions {
  onBody?: ((bytes: Bytes, head: HttpHead) => unknown) | undefined;
  maxBodySize?: number | undefined;
}

/** Passes a decoded body to `onBody` or collects it in memory, and enforces `maxBodySize`. */
export class BodySink {
  private readonly head: HttpHead;
  private readonly onBody: SinkOptions['onBody'];
  private readonly limit: number;
  private readonly kept = new ByteCollector();
  private size = 0;

  constructor(head: HttpHead, { onBody, maxBodySize }: SinkOptions) {
    this.head = head;
    this.onBody = onBody;
    this.limit = maxBodySize ?? (onBody ? Infinity : DEFAULT_MAX_BODY_SIZE);
  }

  /** Throws if `length` more bytes would exceed the limit. */
  expect(length: number): void {
    if (this.size + length > this.limit) throw tooLarge("the response's body", this.limit, 'maxBodySize');
  }

  /** Returns what to wait for before the next chunk, if anything. `more` is the most bytes that can follow. */
  write(bytes: Bytes, more: number): Future<unknown> | undefined {
    if (bytes.length === 0) return undefined;
    this.expect(bytes.length);
    this.size += bytes.length;
    const { onBody } = this;
    if (onBody) return toFuture(onBody(bytes, this.head));
    this.kept.add(bytes, Math.min(more, this.limit - this.size));
    return undefined;
  }

  /** `coding` is any Content-Encoding that was not decoded. */
  finish(coding: string | undefined): HttpResponse {
    return new ClientResponse(this.head, this.kept.join(), coding);
  }
}

function toFuture(value: unknown): Future<unknown> | undefined {
  return hasMethods(value, 'then') ? fromPromise(value as PromiseLike<unknown>) : undefined;
}
