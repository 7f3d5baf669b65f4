import { EMPTY, Stream, TimerWatcher, type Watcher } from '../../runtime/index.js';
import type { BodySource } from './body-sources.js';

/** After this many bytes, other connections get a turn, however fast the source and the client are. */
const BUDGET = 256 * 1024;
/** What each piece counts towards the budget, besides its size. */
const PIECE_COST = 256;
/** How long, in ms, the last byte of a stated length waits for the source to end. */
const GRACE = 250;

/**
 * Writes a body to the client, no faster than the client reads. With a stated length, the last byte is held back until
 * the source has ended. Otherwise a body that is too long, or fails at that point, would look complete.
 */
export class BodyWriter {
  private readonly source: BodySource;
  private readonly output: Stream;
  private readonly length: number | undefined;
  private readonly done: (failure?: { error: unknown }) => void;
  private piece: Uint8Array = EMPTY;
  private taken = 0;
  private spent = 0;
  private sourceEnded = false;
  private stopped = false;
  private waitForRoom: Watcher | undefined = undefined;
  private grace: Watcher | undefined = undefined;

  /**
   * `done` is called once everything is written, or the source has failed, which aborts the connection. It is not
   * called after `stop`.
   */
  constructor(source: BodySource, output: Stream, length: number | undefined, done: BodyWriter['done']) {
    this.source = source;
    this.output = output;
    this.length = length;
    this.done = done;
  }

  readonly run = (): void => {
    if (this.stopped || this.waitForRoom) return;
    try {
      while (this.flush()) {
        if (this.sourceEnded) {
          this.output.shutdown();
          this.finish();
          return;
        }
        if (!this.refill()) return;
      }
    } catch (error) {
      this.finish({ error });
    }
  };

  stop(): void {
    if (this.stopped) return;
    this.stopped = true;
    this.grace?.stop();
    this.waitForRoom?.stop();
    // The server's own timeout limits how long the rest may take.
    this.output.close(Infinity);
    this.source.close();
  }

  /** Writes as much of the current piece as it may. Returns false if it has to wait, or the client has disconnected. */
  private flush(): boolean {
    const kept = this.taken === this.length && !this.sourceEnded ? 1 : 0;
    while (this.spent < BUDGET) {
      if (this.piece.length <= kept) return true;
      const count = this.write(this.piece.subarray(0, this.piece.length - kept));
      if (count === 0) break;
      this.piece = this.piece.subarray(count);
      this.spent += count;
    }
    if (this.stopped) return false;
    this.waitForRoom = this.output.watch('w', (watcher) => {
      watcher.stop();
      this.waitForRoom = undefined;
      this.spent = 0;
      this.run();
    });
    return false;
  }

  private write(bytes: Uint8Array): number {
    try {
      return this.output.write(bytes);
    } catch {
      // The client has disconnected, which the exchange reports.
      this.stop();
      return 0;
    }
  }

  /** Returns false if the source has nothing yet. */
  private refill(): boolean {
    const { length } = this;
    // A source may reuse its memory once it is asked for more, so a byte that is kept back is copied.
    if (this.piece.length > 0) this.piece = new Uint8Array(this.piece);
    const piece = this.source.read(this.run);
    if (piece === 'again') {
      if (this.taken === length) this.grace ??= new TimerWatcher(this.output.loop, GRACE, this.takeAsEnded).start();
      return false;
    }
    this.spent += PIECE_COST;
    if (piece === 'eof') {
      if (this.taken < (length ?? 0)) throw new RangeError(`the body ended after ${this.taken} of its ${length} bytes`);
      this.sourceEnded = true;
    } else if (piece.length > 0) {
      this.taken += piece.length;
      if (this.taken > (length ?? Infinity)) throw new RangeError(`the body is over its Content-Length of ${length}`);
      this.piece = piece;
    }
    return true;
  }

  private readonly takeAsEnded = (): void => {
    this.sourceEnded = true;
    this.run();
  };

  private finish(failure?: { error: unknown }): void {
    // This comes first, because the abort that follows a failure looks like a client that has disconnected.
    this.done(failure);
    this.stop();
  }
}

/** The output for a reply that has no body. A BodyWriter on it only checks that the source is empty. */
export class NoOutput extends Stream {
  readonly kind = 'pipe';
  protected readonly hasRoom = true;

  protected send(): number {
    return 0;
  }

  protected sendEnd(): void {}

  protected release(): void {}
}
