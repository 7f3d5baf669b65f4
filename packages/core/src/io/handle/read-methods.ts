// The reads whose result is a Future or a promise: `read`, `next` and `frames`.
import { type AnyEventError, FutureImpl } from '../../runtime/index.js';
import { isMore, MORE, type More, type Parser } from '../readers/parser.js';
import type { Engine } from './engine.js';
import type { ReadOptions } from './options.js';
import { FutureRequest, type ReadRequest, type RequestOwner } from './parts/read/requests.js';

/** A read that is first tried on the buffer. `run` returns the frame, or returns MORE and sets `queued`. */
class ReadAttempt<T> implements RequestOwner {
  queued: FutureRequest | undefined = undefined;
  protected readonly engine: Engine;
  private readonly parser: Parser<T>;
  private readonly acceptsEnd: boolean;
  private readonly options: ReadOptions | undefined;

  constructor(engine: Engine, parser: Parser<T>, acceptsEnd: boolean, options: ReadOptions | undefined) {
    this.engine = engine;
    this.parser = parser;
    this.acceptsEnd = acceptsEnd;
    this.options = options;
  }

  run(): T | More {
    const { engine } = this;
    const { reading } = engine;
    const { input } = reading;
    const atEnd = input.ended && input.length === 0;
    if (!engine.open || !reading.isFree || atEnd || this.options?.signal?.aborted)
      return this.enqueue(false, undefined);
    let frame: T | More;
    try {
      frame = input.readFrame(this.parser);
    } catch (error) {
      return this.enqueue(true, error as AnyEventError);
    }
    if (isMore(frame)) return this.enqueue(true, undefined);
    if (input.length === 0 || reading.consumer) reading.wake();
    return frame;
  }

  private enqueue(tried: boolean, thrown: AnyEventError | undefined): More {
    const { engine, options } = this;
    const request = new FutureRequest(this.parser, this.acceptsEnd, this);
    this.queued = request;
    if (engine.open) {
      request.thrown = thrown;
      engine.reading.push(request, tried);
      if (options?.signal) request.abortOn(options.signal, engine.loop);
    } else if (options?.signal?.aborted) {
      request.future.abort(options.signal.reason);
    } else if (this.acceptsEnd && engine.outcome.autoClosed && !engine.error) {
      request.deliverEnd();
    } else {
      request.fail(engine.outcome.reason());
    }
    return MORE;
  }

  describeRead(): string {
    const { reading, label } = this.engine;
    return `${this.parser.expected(reading.input)} from ${label}`;
  }

  aborted(request: FutureRequest, reason: unknown): void {
    const policy = this.options?.onAbort ?? 'destroy';
    if (policy === 'keep') this.engine.reading.remove(request);
    else if (policy === 'destroy') this.engine.destroy(reason);
  }
}

export function readFuture<T>(
  engine: Engine,
  parser: Parser<T>,
  acceptsEnd: boolean,
  options: ReadOptions | undefined,
): FutureImpl<unknown> {
  const attempt = new ReadAttempt(engine, parser, acceptsEnd, options);
  const frame = attempt.run();
  if (isMore(frame)) return (attempt.queued as FutureRequest).future;
  return FutureImpl.of<unknown>(acceptsEnd ? { value: frame, done: false } : frame);
}

/** The iterator of `frames`. Each step parses one frame. A buffered frame costs one promise and no Future. */
export class FrameIterator<T> extends ReadAttempt<T> implements AsyncIterableIterator<T> {
  private finished = false;

  constructor(engine: Engine, parser: Parser<T>, options: ReadOptions | undefined) {
    super(engine, parser, true, options);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T, undefined>> {
    if (this.finished) return Promise.resolve({ value: undefined, done: true });
    const frame = this.run();
    if (!isMore(frame)) return Promise.resolve({ value: frame, done: false });
    return (this.queued as FutureRequest).future.toPromise() as Promise<IteratorResult<T, undefined>>;
  }

  /** Ends the iteration. The Handle stays open, and a pending step leaves its frame for the next read. */
  return(): Promise<IteratorResult<T, undefined>> {
    this.finished = true;
    // Several steps are pending if the caller did not wait between calls of `next`.
    for (let request: ReadRequest | undefined = this.queued?.future.ready ? undefined : this.queued; request; ) {
      const step: ReadRequest = request;
      request = step.previous;
      if (!(step instanceof FutureRequest && step.owner === this)) continue;
      this.engine.reading.remove(step);
      step.deliverEnd(this.engine.loop);
    }
    return this.next();
  }
}
