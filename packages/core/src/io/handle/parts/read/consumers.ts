import { Context } from '#host/context';
import type { AnyEventError, Loop } from '../../../../runtime/index.js';
import type { Input } from '../../../readers/input.js';
import { isMore, type More, type Parser } from '../../../readers/parser.js';
import type { ReadBuffer } from '../../../readers/read-buffer.js';

/** What a default consumer needs from the read side. */
export interface ConsumerSource {
  readonly input: Input;
  /** The last argument of each callback. */
  readonly handle: object;
  /** Whether callbacks may still run. */
  readonly open: boolean;
  /** Returns whether the next frame still belongs to this consumer. */
  isServing(consumer: DefaultConsumer): boolean;
  reportError(error: AnyEventError, request: undefined): void;
  removeConsumer(consumer: DefaultConsumer): void;
}

/** The consumer that runs while the read queue is empty. It is also the async context of its callback. */
export abstract class DefaultConsumer extends Context {
  protected readonly readSide: ConsumerSource;
  /** The input's revision when this consumer last ran without consuming anything. */
  private stalledAt = -1;

  constructor(readSide: ConsumerSource) {
    super();
    this.readSide = readSide;
  }

  /** Runs the consumer on the buffer. Returns false, without running it, if it has already stalled on these bytes. */
  offer(input: Input, loop: Loop): boolean {
    const { revision } = input;
    if (revision === this.stalledAt) return false;
    loop.invoke(this, consume, this);
    if (input.revision === revision) this.stalledAt = revision;
    return true;
  }

  /** Lets `offer` run the consumer again, even if the buffer has not changed. */
  reset(): void {
    this.stalledAt = -1;
  }

  abstract consume(): void;
  abstract expected(input: Input): string;
}

function consume(consumer: DefaultConsumer): void {
  consumer.consume();
}

/** The consumer of `readEach`. This is the hot path, so the context is entered once for all buffered frames. */
export class FrameConsumer<T, Handle> extends DefaultConsumer implements Disposable {
  private readonly parser: Parser<T>;
  private readonly callback: (frame: T, handle: Handle) => void;

  constructor(readSide: ConsumerSource, parser: Parser<T>, callback: (frame: T, handle: Handle) => void) {
    super(readSide);
    this.parser = parser;
    this.callback = callback;
  }

  consume(): void {
    const { parser, callback, readSide } = this;
    const { input, handle } = readSide;
    let start: number;
    do {
      start = input.start;
      let frame: T | More;
      try {
        frame = input.readFrame(parser);
      } catch (error) {
        readSide.reportError(error as AnyEventError, undefined);
        return;
      }
      if (isMore(frame) || !readSide.open) return;
      callback(frame, handle as Handle);
    } while (input.start !== start && input.start < input.end && readSide.isServing(this));
  }

  expected(input: Input): string {
    return this.parser.expected(input);
  }

  [Symbol.dispose](): void {
    this.readSide.removeConsumer(this);
  }
}

/** The consumer of `onRead`. */
export class RawConsumer extends DefaultConsumer {
  readonly callback: (buffer: ReadBuffer, handle: object) => void;

  constructor(readSide: ConsumerSource, callback: (buffer: ReadBuffer, handle: object) => void) {
    super(readSide);
    this.callback = callback;
  }

  consume(): void {
    const { callback, readSide } = this;
    readSide.input.forget();
    callback(readSide.input, readSide.handle);
  }

  expected(): string {
    return 'the rest of what onRead has left in the buffer';
  }
}
