import { allocate } from '#host/text';
import type { Loop, Watcher } from '../../runtime/index.js';
import { AnyEventError, type Bytes, countBytes, EMPTY, type Future, FutureImpl, Stream } from '../../runtime/index.js';

/** Makes the error with which reading a body fails when the client is at fault. */
export type BodyErrorFactory = (code: 'ENOSPC' | 'EBADMSG', message: string, cause?: unknown) => AnyEventError;

/** A request's body as a read-only stream with a size limit. */
export class BodyStream extends Stream {
  readonly kind = 'pipe';
  protected readonly hasRoom = true;
  /** Whether the reader has been given everything that it will get. */
  isOver = false;
  /** Undefined once nothing more is read from the source. */
  #source: Stream | undefined;
  #watcher: Watcher | undefined = undefined;
  #size = 0;
  readonly #limit: number;
  readonly #bodyError: BodyErrorFactory;

  constructor(
    loop: Loop,
    source: Stream | undefined,
    size: { declared: number; limit: number },
    bodyError: BodyErrorFactory,
  ) {
    super(loop);
    this.#source = source;
    this.#limit = size.limit;
    this.#bodyError = bodyError;
    if (!source) this.#complete();
    else if (size.declared > size.limit) this.#overflow();
  }

  /** Ends the body early. Reading throws `error` after the bytes that have arrived, unless the body was complete. */
  abortBody(error: unknown): void {
    this.isOver = true;
    this.failReads(error);
    this.release();
  }

  protected override resume(): void {
    this.#watcher ??= this.#source?.watch('r', () => this.#pull());
    this.#pull();
  }

  protected send(): number {
    throw new AnyEventError('EBADF', "a request's body cannot be written to");
  }

  protected sendEnd(): void {}

  protected release(): void {
    this.#watcher?.stop();
    this.#source?.close();
    this.#source = undefined;
  }

  #pull(): void {
    try {
      for (let bytes = this.#source?.read(); bytes && bytes !== 'again'; bytes = this.#source?.read()) {
        if (bytes === 'eof') {
          this.#complete();
        } else if (!this.#take(bytes)) {
          this.#watcher?.stop();
          this.#watcher = undefined;
          return;
        }
      }
    } catch {
      // The client has disconnected. The exchange reports that too, and the reader gets its error.
      this.release();
    }
  }

  #take(bytes: Bytes): boolean {
    this.#size += bytes.length;
    if (this.#size <= this.#limit) return this.receive(bytes);
    this.#overflow();
    return false;
  }

  #complete(): void {
    this.isOver = true;
    this.receiveEnd();
    this.release();
  }

  #overflow(): void {
    this.abortBody(this.#bodyError('ENOSPC', `the request's body is over the limit of ${countBytes(this.#limit)}`));
  }
}

/** Collects a body for any number of callers. A cancelled caller only stops waiting. */
export class WholeBody {
  private readonly stream: Stream;
  private readonly waiting = new Set<() => void>();
  /** The body is one growing block, because a list of tiny chunks would cost many times their size. */
  private block: Bytes = EMPTY;
  private size = 0;
  private outcome: { bytes: Bytes } | { error: unknown } | undefined = undefined;

  constructor(stream: Stream) {
    this.stream = stream;
    this.gather();
    if (!this.outcome) stream.watch('r', () => this.gather());
  }

  /** If `convert` throws, the Future fails with that error. */
  as<T>(convert: (bytes: Bytes) => T): Future<T> {
    const result: FutureImpl<T> = new FutureImpl<T>({
      describeWork: () => "a request's body",
      cancel: (reason) => {
        this.waiting.delete(settle);
        result.abort(reason);
        return undefined;
      },
    });
    const settle = (): void => {
      const outcome = this.outcome as NonNullable<WholeBody['outcome']>;
      try {
        if ('error' in outcome) result.reject(outcome.error);
        else result.resolve(convert(outcome.bytes));
      } catch (error) {
        result.reject(error);
      }
    };
    if (this.outcome) settle();
    else this.waiting.add(settle);
    return result;
  }

  private gather(): void {
    try {
      for (let bytes = this.stream.read(); bytes !== 'eof'; bytes = this.stream.read()) {
        if (bytes === 'again') return;
        this.append(bytes);
      }
      this.outcome = { bytes: this.size === this.block.length ? this.block : this.block.slice(0, this.size) };
    } catch (error) {
      this.outcome = { error };
    }
    this.block = EMPTY;
    this.stream.close();
    for (const settle of this.waiting) settle();
    this.waiting.clear();
  }

  private append(bytes: Bytes): void {
    const size = this.size + bytes.length;
    if (this.size === 0) {
      this.block = bytes;
    } else {
      if (size > this.block.length) this.grow(Math.max(size, 2 * this.size));
      this.block.set(bytes, this.size);
    }
    this.size = size;
  }

  private grow(capacity: number): void {
    const block = allocate(capacity);
    block.set(this.block.subarray(0, this.size));
    this.block = block;
  }
}
