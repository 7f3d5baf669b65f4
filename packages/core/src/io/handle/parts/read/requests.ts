import type { AnyEventError, Loop, Source } from '../../../../runtime/index.js';
import { abortOn, FutureImpl } from '../../../../runtime/index.js';
import type { Parser } from '../../../readers/parser.js';
import { Listener } from '../listener.js';

/** A queued read. */
export interface Request {
  readonly parser: Parser<unknown>;
  /** True if an end of stream between frames is a result, not an error. */
  readonly acceptsEnd: boolean;
  /** True if a non-fatal error is its Future's business, also when an abort has discarded the result. */
  readonly hasFuture: boolean;
  /** What its parser threw inside the method that queued it. It is reported from the loop, like any other error. */
  readonly thrown: AnyEventError | undefined;
  previous: Request | undefined;
  next: Request | undefined;
  deliver(frame: unknown, loop: Loop, handle: object): void;
  deliverEnd(): void;
  /** Returns whether a Future received the error. With `later`, that Future's callbacks run next turn. */
  fail(error: AnyEventError, later?: Loop): boolean;
}

export class CallbackRequest<T, Handle> extends Listener<[T, Handle]> implements Request {
  readonly parser: Parser<T>;
  readonly acceptsEnd = false;
  readonly hasFuture = false;
  readonly thrown = undefined;
  previous: Request | undefined = undefined;
  next: Request | undefined = undefined;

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

/** Whoever has queued a FutureRequest. */
export interface Maker {
  /** Its Future has been cancelled, and has failed with `reason`. */
  aborted(request: FutureRequest, reason: unknown): void;
  describeRead(): string;
}

/** For `read`, whose Future gives the frame, and for `next`, whose Future gives an iterator's result. */
export class FutureRequest implements Request, Source {
  readonly parser: Parser<unknown>;
  readonly acceptsEnd: boolean;
  readonly hasFuture = true;
  readonly maker: Maker;
  readonly future = new FutureImpl<unknown>(this);
  thrown: AnyEventError | undefined = undefined;
  previous: Request | undefined = undefined;
  next: Request | undefined = undefined;
  private withdraw: (() => void) | undefined = undefined;

  constructor(parser: Parser<unknown>, acceptsEnd: boolean, maker: Maker) {
    this.parser = parser;
    this.acceptsEnd = acceptsEnd;
    this.maker = maker;
  }

  /** Call it once the request is in the queue. */
  abortOn(signal: AbortSignal, loop: Loop): void {
    this.withdraw = abortOn(signal, this.future, loop, () => this.maker.aborted(this, signal.reason));
  }

  cancel(reason: unknown): undefined {
    this.withdraw?.();
    this.future.abort(reason);
    this.maker.aborted(this, reason);
  }

  describeWork(): string {
    return this.maker.describeRead();
  }

  deliver(frame: unknown): void {
    this.withdraw?.();
    this.future.resolve(this.acceptsEnd ? { value: frame, done: false } : frame);
  }

  deliverEnd(later?: Loop): void {
    this.withdraw?.();
    this.future.resolve({ value: undefined, done: true }, later);
  }

  fail(error: AnyEventError, later?: Loop): boolean {
    this.withdraw?.();
    const wanted = !this.future.ready;
    this.future.reject(error, later);
    return wanted;
  }
}
