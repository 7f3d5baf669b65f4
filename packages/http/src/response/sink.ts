import { type Bytes, type Future, fromPromise } from '@anyevent/core';
import { hasMethods } from '../arguments.js';
import { Collector } from '../bytes.js';
import { tooLarge } from '../errors.js';
import { type HttpHead, type HttpResponse, Response } from './response.js';

const DEFAULT_MAX_BODY_SIZE = 256 * 1024 * 1024;

interface SinkOptions {
  onBody?: ((bytes: Bytes, head: HttpHead) => unknown) | undefined;
  maxBodySize?: number | undefined;
}

/** Where a decoded body goes, within its limit: to `onBody`, or into memory. */
export class Sink {
  private readonly head: HttpHead;
  private readonly onBody: SinkOptions['onBody'];
  private readonly limit: number;
  private readonly kept = new Collector();
  private size = 0;

  constructor(head: HttpHead, { onBody, maxBodySize }: SinkOptions) {
    this.head = head;
    this.onBody = onBody;
    this.limit = maxBodySize ?? (onBody ? Infinity : DEFAULT_MAX_BODY_SIZE);
  }

  /** Throws if `length` more bytes would be too many. */
  expect(length: number): void {
    if (this.size + length > this.limit) throw tooLarge("the response's body", this.limit, 'maxBodySize');
  }

  /** Returns what to wait for before the next piece, if anything. `more` is how many bytes can follow at most. */
  write(bytes: Bytes, more: number): Future<unknown> | undefined {
    if (bytes.length === 0) return undefined;
    this.expect(bytes.length);
    this.size += bytes.length;
    const { onBody } = this;
    if (onBody) return toFuture(onBody(bytes, this.head));
    this.kept.add(bytes, Math.min(more, this.limit - this.size));
    return undefined;
  }

  /** `coding` is the Content-Encoding that was not undone. */
  finish(coding: string | undefined): HttpResponse {
    return new Response(this.head, this.kept.join(), coding);
  }
}

function toFuture(value: unknown): Future<unknown> | undefined {
  return hasMethods(value, 'then') ? fromPromise(value as PromiseLike<unknown>) : undefined;
}
