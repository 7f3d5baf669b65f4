import { AnyEventError, type Loop, type Stream } from '../../runtime/index.js';
import { type BodyErrorFactory, BodyStream } from './request-body.js';

/** The body of one request: who reads it, why it has stopped, and which of its errors are the client's fault. */
export class RequestInput {
  private readonly loop: Loop;
  private readonly source: Stream | undefined;
  private readonly maxBodySize: number;
  private stream: BodyStream | undefined = undefined;
  private isDropped = false;
  private abortReason: unknown = undefined;
  private clientErrors: unknown[] | undefined = undefined;

  constructor(loop: Loop, source: Stream | undefined, maxBodySize: number) {
    this.loop = loop;
    this.source = source;
    this.maxBodySize = maxBodySize;
  }

  /** The error is fatal, so that a Handle passes on this same object and not a copy. */
  readonly clientError: BodyErrorFactory = (code, message, cause) => {
    const error = new AnyEventError(code, message, { cause, fatal: true });
    this.clientErrors ??= [];
    this.clientErrors.push(error);
    return error;
  };

  isClientError(error: unknown): boolean {
    return this.clientErrors?.includes(error) ?? false;
  }

  /** Throws if the body was opened before. */
  open(declared: number, limit = this.maxBodySize): BodyStream {
    if (this.stream)
      throw new TypeError("a request's body is read either by one stream(), or by body(), text() and json()");
    this.stream = new BodyStream(this.loop, this.source, { declared, limit }, this.clientError);
    if (this.abortReason || this.isDropped) this.stream.abortBody(this.abortReason ?? alreadyAnsweredError());
    return this.stream;
  }

  /** Fails the reads, because the client has disconnected. */
  abort(reason: unknown): void {
    this.abortReason = reason;
    this.stream?.abortBody(reason);
  }

  /** Discards the rest of the body, once the reply no longer needs it. */
  drop(disconnection: unknown): void {
    this.isDropped = true;
    if (this.stream?.isOver === false) this.stream.abortBody(disconnection ?? alreadyAnsweredError());
    this.source?.close();
  }
}

function alreadyAnsweredError(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the request was answered before its body was read');
}
