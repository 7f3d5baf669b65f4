// The reads whose result is a Future or a promise: `read`, `next` and `frames`.
import type { AnyEventError } from '../../runtime/index.js';
import { FutureImpl } from '../../runtime/index.js';
import { isMore, MORE, type More, type Parser } from '../readers/parser.js';
import type { Engine } from './engine.js';
import type { ReadOptions } from './options.js';
import { FutureRequest, type Maker, type Request } from './parts/read/requests.js';

/** Returns the frame if it is there already. Otherwise it returns MORE, and leaves a request in `queued`. */
class Attempt<T> implements Maker {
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
    if (input.length === 0 || reading.standing) reading.wake();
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
    } else if (this.acceptsEnd && engine.outcome.closedItself) {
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
  const attempt = new Attempt(engine, parser, acceptsEnd, options);
  const frame = attempt.run();
  if (isMore(frame)) return (attempt.queued as FutureRequest).future;
  return FutureImpl.of<unknown>(acceptsEnd ? { value: frame, done: false } : frame);
}

/** Parses one frame for each step. A frame that is in the buffer costs one promise, and no Future. */
export class Frames<T> extends Attempt<T> implements AsyncIterableIterator<T> {
  private left = false;

  constructor(engine: Engine, parser: Parser<T>, options: ReadOptions | undefined) {
    super(engine, parser, true, options);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T, undefined>> {
    if (this.left) return Promise.resolve({ value: undefined, done: true });
    const frame = this.run();
    if (!isMore(frame)) return Promise.resolve({ value: frame, done: false });
    return (this.queued as FutureRequest).future.toPromise() as Promise<IteratorResult<T, undefined>>;
  }

  /** The handle stays open, and a step that was still waiting leaves its frame for the next read. */
  return(): Promise<IteratorResult<T, undefined>> {
    this.left = true;
    // There are more before the latest if the caller asked ahead.
    for (let request: Request | undefined = this.queued?.future.ready ? undefined : this.queued; request; ) {
      const step: Request = request;
      request = step.previous;
      if (!(step instanceof FutureRequest && step.maker === this)) continue;
      this.engine.reading.remove(step);
      step.deliverEnd(this.engine.loop);
    }
    return this.next();
  }
}
