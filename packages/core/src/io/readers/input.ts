import { decodeBinary } from '#host/text';
import { AnyEventError, type Bytes, countBytes, messageOf, preview } from '../../runtime/index.js';
import { isMore, MORE, type More } from './more.js';
import { ByteBuffer } from './read-buffer.js';
import type { TextWindow } from './text/window.js';

/** The source of an Input's bytes. */
interface InputOwner {
  /** Whether the stream is a file or a pipe. */
  readonly readsPipe: boolean;
  /** Called when bytes are taken outside a parser, which the user may do at any time. */
  wake(): void;
}

/** What an Input needs of a parser. */
interface FrameParser<T> {
  parse(input: Input): T | More;
}

/**
 * A Handle's read buffer as parsers see it. It makes each read consume a whole frame or nothing, applies the size
 * limit, and keeps the progress of an unfinished frame, so that no byte is scanned twice. Parsers from other installed
 * copies of core use its members by name.
 */
export class Input extends ByteBuffer {
  limit: number;
  /** The progress of the waiting parser, or of the innermost one in a sequence. `scanned` counts from the cursor. */
  scanned = 0;
  state: unknown = undefined;
  sequence: { close(): void } | undefined = undefined;
  /** The number of leading bytes that belong to no frame: a byte-order mark, or white space before JSON. */
  padding = 0;
  /** Decoded text of the bytes ahead, for the line reader. */
  window: TextWindow | undefined = undefined;
  // The next two fields are rarely set, so they are only declared, which keeps an idle Handle smaller.
  /** The encoding that a byte-order mark announced, if the reader expected another. */
  declare foreignMark: string | undefined;
  /** The UTF-16 encoding that a file or pipe's byte-order mark announced, once a reader has adopted it. */
  declare utf16: string | undefined;

  private readonly owner: InputOwner;
  /** The index at which the frame being parsed begins, or -1 outside a parser. */
  private frameStart = -1;
  private waiting: FrameParser<unknown> | undefined = undefined;
  private waitingSince = 0;
  private binary: { text: string; end: number } | undefined = undefined;

  constructor(limit: number, owner: InputOwner) {
    super();
    this.owner = owner;
    this.limit = limit;
  }

  get isPipe(): boolean {
    return this.owner.readsPipe;
  }

  get parsing(): boolean {
    return this.frameStart >= 0;
  }

  /** Whether the stream could end here without truncating a frame. It is valid after a parser has returned MORE. */
  get betweenFrames(): boolean {
    return this.length === this.padding;
  }

  override take(length?: number): Bytes {
    const taken = super.take(length);
    if (!this.parsing) {
      this.forget();
      this.owner.wake();
    }
    return taken;
  }

  /** Runs a parser. If it throws, a non-fatal error has consumed its frame, and a fatal one has consumed nothing. */
  readFrame<T>(parser: FrameParser<T>): T | More {
    if (this.waiting !== undefined) {
      if (this.waiting !== parser) this.forget();
      else if (this.waitingSince === this.revision) return MORE;
    }
    this.frameStart = this.start;
    try {
      const frame = parser.parse(this);
      if (isMore(frame)) {
        this.expect(this.length);
        this.waitFor(parser);
      } else {
        this.expect(0);
        this.reset();
      }
      return frame;
    } catch (error) {
      throw this.abandonFrame(error);
    }
  }

  /** Declares that the frame runs at least `length` bytes past the cursor. Throws ENOSPC if that is over the limit. */
  expect(length: number): void {
    const size = this.start + length - this.frameStart - this.padding;
    if (size > this.limit || size > Number.MAX_SAFE_INTEGER) throw this.tooLarge(size);
  }

  tooLarge(size: number): AnyEventError {
    const message = `expected a frame of at most ${countBytes(this.limit)} (maxReadBuffer), but one has ${size} or more`;
    return new AnyEventError('ENOSPC', message, { fatal: true });
  }

  /** Marks the first `length` bytes as padding, except later in a sequence, where they are part of the frame. */
  pad(length: number): void {
    if (this.start === this.frameStart) this.padding = length;
  }

  /** Returns the fatal error for broken framing, which was detected in the last of `examined` bytes. */
  malformed(expected: string, examined: number): AnyEventError {
    const from = Math.max(0, examined - 32);
    const got = preview(this.view(this.start + from, examined - from));
    // The size limit takes precedence, as it would if the bytes had arrived one by one.
    this.expect(examined);
    return new AnyEventError('EBADMSG', `expected ${expected}, but got ${from > 0 ? '…' : ''}${got}`, { fatal: true });
  }

  /** Returns the error for a stream that ended before `expected` arrived. */
  cutShort(expected: string): AnyEventError {
    const left = `${countBytes(this.length)} left${this.length > 0 ? `: ${preview(this.peek())}` : ''}`;
    return new AnyEventError('EPIPE', `expected ${expected}, but the stream ended with ${left}`, { fatal: true });
  }

  /** Returns the bytes from `offset` on as one character each. They are decoded once, however many frames they hold. */
  binaryText(offset: number): string {
    const length = this.length - offset;
    if (this.binary?.end !== this.end || this.binary.text.length < length) {
      this.binary = { text: decodeBinary(this.glimpse(this.start + offset, length)), end: this.end };
    }
    return this.binary.text.slice(this.binary.text.length - length);
  }

  /** Drops the progress of the unfinished frame. The next read starts afresh. */
  forget(): void {
    const { sequence } = this;
    this.reset();
    sequence?.close();
  }

  override moveOut(): void {
    // A running parser holds indexes, which must stay valid.
    if (this.parsing) this.keepAll();
    else super.moveOut();
  }

  protected override adopt(bytes: Bytes, length: number): void {
    super.adopt(bytes, length);
    this.window = undefined;
    this.binary = undefined;
  }

  private reset(): void {
    this.frameStart = -1;
    this.waiting = undefined;
    this.scanned = 0;
    this.state = undefined;
    this.sequence = undefined;
    this.padding = 0;
  }

  private waitFor(parser: FrameParser<unknown>): void {
    this.start = this.frameStart;
    this.frameStart = -1;
    this.waiting = parser;
    this.waitingSince = this.revision;
    // Blank lines sent as a heartbeat must not accumulate without limit.
    if (this.padding > this.limit) this.take(this.padding);
  }

  private abandonFrame(thrown: unknown): AnyEventError {
    const size = this.start - this.frameStart - this.padding;
    const error = size > this.limit ? this.tooLarge(size) : toReadError(thrown);
    if (error.fatal) this.start = this.frameStart;
    this.forget();
    return error;
  }
}

/** Converts what a reader threw to an AnyEventError. Any other error is fatal, because the next frame cannot be found. */
export function toReadError(thrown: unknown): AnyEventError {
  if (thrown instanceof AnyEventError) return thrown;
  return new AnyEventError('EBADMSG', `a reader threw: ${messageOf(thrown)}`, { cause: thrown, fatal: true });
}
