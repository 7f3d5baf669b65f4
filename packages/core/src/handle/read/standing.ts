import { Context } from '#host/context';
import type { AnyEventError } from '../../base/errors.js';
import type { Input } from '../../readers/input.js';
import { isMore, type More, type Parser } from '../../readers/parser.js';
import type { ReadBuffer } from '../../readers/read-buffer.js';
import type { Engine } from '../engine.js';
import type { Handle } from '../handle.js';

/** The consumer that runs while the queue is empty. It is also the async context of its callback. */
export abstract class Standing extends Context {
  protected readonly engine: Engine;
  /** The input's revision when this last ran without consuming anything. */
  private stalledAt = -1;

  constructor(engine: Engine) {
    super();
    this.engine = engine;
  }

  /** Offers it the buffer. Returns false, without a call, if it could do nothing with the same bytes before. */
  offer(input: Input): boolean {
    const { revision } = input;
    if (revision === this.stalledAt) return false;
    this.engine.loop.invoke(this, consume, this);
    if (input.revision === revision) this.stalledAt = revision;
    return true;
  }

  /** Has the same bytes offered again, or those of a new input. */
  reset(): void {
    this.stalledAt = -1;
  }

  abstract consume(): void;
  abstract expected(input: Input): string;
}

function consume(standing: Standing): void {
  standing.consume();
}

/** `readEach`. This is the hot path: the context is entered once for all the frames in the buffer. */
export class EachFrame<T> extends Standing implements Disposable {
  private readonly parser: Parser<T>;
  private readonly callback: (frame: T, handle: Handle) => void;

  constructor(engine: Engine, parser: Parser<T>, callback: (frame: T, handle: Handle) => void) {
    super(engine);
    this.parser = parser;
    this.callback = callback;
  }

  consume(): void {
    const { parser, callback, engine } = this;
    const { reading, handle } = engine;
    const { input } = reading;
    let start: number;
    do {
      start = input.start;
      let frame: T | More;
      try {
        frame = input.readFrame(parser);
      } catch (error) {
        reading.reportError(error as AnyEventError, undefined);
        return;
      }
      if (isMore(frame) || !engine.open) return;
      callback(frame, handle);
    } while (input.start !== start && input.start < input.end && reading.isServing(this));
  }

  expected(input: Input): string {
    return this.parser.expected(input);
  }

  [Symbol.dispose](): void {
    if (this.engine.reading.standing === this) this.engine.reading.setStanding(undefined);
  }
}

/** `onRead`. */
export class RawBytes extends Standing {
  readonly callback: (buffer: ReadBuffer, handle: Handle) => void;

  constructor(engine: Engine, callback: (buffer: ReadBuffer, handle: Handle) => void) {
    super(engine);
    this.callback = callback;
  }

  consume(): void {
    const { callback, engine } = this;
    engine.reading.input.forget();
    callback(engine.reading.input, engine.handle);
  }

  expected(): string {
    return 'the rest of what onRead has left in the buffer';
  }
}
