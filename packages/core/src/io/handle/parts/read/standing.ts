import { Context } from '#host/context';
import type { AnyEventError, Loop } from '../../../../runtime/index.js';
import type { Input } from '../../../readers/input.js';
import { isMore, type More, type Parser } from '../../../readers/parser.js';
import type { ReadBuffer } from '../../../readers/read-buffer.js';

/** What a standing consumer takes its bytes from. */
export interface Feed {
  readonly input: Input;
  /** What callbacks get as their last argument. */
  readonly handle: object;
  /** False once no callback may run. */
  readonly open: boolean;
  /** Whether the next frame is still this consumer's. */
  isServing(standing: Standing): boolean;
  reportError(error: AnyEventError, request: undefined): void;
  removeStanding(standing: Standing): void;
}

/** The consumer that runs while the queue is empty. It is also the async context of its callback. */
export abstract class Standing extends Context {
  protected readonly feed: Feed;
  /** The input's revision when this last ran without consuming anything. */
  private stalledAt = -1;

  constructor(feed: Feed) {
    super();
    this.feed = feed;
  }

  /** Offers it the buffer. Returns false, without a call, if it could do nothing with the same bytes before. */
  offer(input: Input, loop: Loop): boolean {
    const { revision } = input;
    if (revision === this.stalledAt) return false;
    loop.invoke(this, consume, this);
    if (input.revision === revision) this.stalledAt = revision;
    return true;
  }

  /** Lets `offer` call it again, even if the buffer has not changed. */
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
export class EachFrame<T, Handle> extends Standing implements Disposable {
  private readonly parser: Parser<T>;
  private readonly callback: (frame: T, handle: Handle) => void;

  constructor(feed: Feed, parser: Parser<T>, callback: (frame: T, handle: Handle) => void) {
    super(feed);
    this.parser = parser;
    this.callback = callback;
  }

  consume(): void {
    const { parser, callback, feed } = this;
    const { input, handle } = feed;
    let start: number;
    do {
      start = input.start;
      let frame: T | More;
      try {
        frame = input.readFrame(parser);
      } catch (error) {
        feed.reportError(error as AnyEventError, undefined);
        return;
      }
      if (isMore(frame) || !feed.open) return;
      callback(frame, handle as Handle);
    } while (input.start !== start && input.start < input.end && feed.isServing(this));
  }

  expected(input: Input): string {
    return this.parser.expected(input);
  }

  [Symbol.dispose](): void {
    this.feed.removeStanding(this);
  }
}

/** `onRead`. */
export class RawBytes extends Standing {
  readonly callback: (buffer: ReadBuffer, handle: object) => void;

  constructor(feed: Feed, callback: (buffer: ReadBuffer, handle: object) => void) {
    super(feed);
    this.callback = callback;
  }

  consume(): void {
    const { callback, feed } = this;
    feed.input.forget();
    callback(feed.input, feed.handle);
  }

  expected(): string {
    return 'the rest of what onRead has left in the buffer';
  }
}
