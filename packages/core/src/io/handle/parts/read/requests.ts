import { type AnyEventError, abortOn, FutureImpl, type Loop, type Source } from '../../../../runtime/index.js';
import type { Parser } from '../../../readers/parser.js';
import { HandleListener } from '../listener.js';

/** A queued read. */
export interface ReadRequest {
  readonly parser: Parser<unknown>;
  /** True if an end of stream between frames is a result, not an error. */
  readonly acceptsEnd: boolean;
  /** Whether a Future takes the read's non-fatal errors. This stays true after an abort has discarded the result. */
  readonly hasFuture: boolean;
  /** What the parser threw inside the method that queued the read. The loop reports it like any other error. */
  readonly thrown: AnyEventError | undefined;
  previous: ReadRequest | undefined;
  next: ReadRequest | undefined;
  deliver(frame: unknown, loop: Loop, handle: object): void;
  deliverEnd(): void;
  /** Returns whether a Future received the error. With `later`, that Future's callbacks run next turn. */
  fail(error: AnyEventError, later?: Loop): boolean;
}

export class CallbackRequest<T, Handle> extends HandleListener<[T, Handle]> implements ReadRequest {
  readonly parser: Parser<T>;
  readonly acceptsEnd = false;
  readonly hasFuture = false;
  readonly thrown = undefined;
  previous: ReadRequest | undefined = undefined;
  next: ReadRequest | undefined = undefined;

  constructor(parser: Parser<T>, callback: (frame: T, handle: Handle) => void) {
    super(callback);
    this.parser = parser;
  }

  deliver(frame: unknown, loop: Loop, handle: object): void {
    this.call(loop, frame as T, handle as Handle);
  }

  deliverEnd(): void {}

  fail(): boolean {
    return false;
  }
}

/** The object that queued a FutureRequest. */
export interface RequestOwner {
  /** The request's Future has been cancelled, and has failed with `reason`. */
  aborted(request: FutureRequest, reason: unknown): void;
  describeRead(): string;
}

/** A request of `read`, whose Future resolves to the frame, or of `next`, whose Future resolves to an IteratorResult. */
export class FutureRequest implements ReadRequest, Source {
  readonly parser: Parser<unknown>;
  readonly acceptsEnd: boolean;
  readonly hasFuture = true;
  readonly owner: RequestOwner;
  readonly future = new FutureImpl<unknown>(this);
  thrown: AnyEventError | undefined = undefined;
  previous: ReadRequest | undefined = undefined;
  next: ReadRequest | undefined = undefined;
  private unsubscribe: (() => void) | undefined = undefined;

  constructor(parser: Parser<unknown>, acceptsEnd: boolean, owner: RequestOwner) {
    this.parser = parser;
    this.acceptsEnd = acceptsEnd;
    this.owner = owner;
  }

  /** The request must already be in the queue. */
  abortOn(signal: AbortSignal, loop: Loop): void {
    this.unsubscribe = abortOn(signal, this.future, loop, () => this.owner.aborted(this, signal.reason));
  }

  cancel(reason: unknown): undefined {
    this.unsubscribe?.();
    this.future.abort(reason);
    this.owner.aborted(this, reason);
  }

  describeWork(): string {
    return this.owner.describeRead();
  }

  deliver(frame: unknown): void {
    this.unsubscribe?.();
    this.future.resolve(this.acceptsEnd ? { value: frame, done: false } : frame);
  }

  deliverEnd(later?: Loop): void {
    this.unsubscribe?.();
    this.future.resolve({ value: undefined, done: true }, later);
  }

  fail(error: AnyEventError, later?: Loop): boolean {
    this.unsubscribe?.();
    const wanted = !this.future.ready;
    this.future.reject(error, later);
    return wanted;
  }
}
