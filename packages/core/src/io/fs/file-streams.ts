import { type Bytes, concat, type FileDescriptor, type FutureImpl, Stream, unpack } from '../../runtime/index.js';
import type { OpenFile } from './open-file.js';
import { call, type Steps } from './task.js';
import { writeAll } from './transfer.js';

/** A stream starts with a small read, which suits most files, and doubles the size while the reads come back full. */
const FIRST_READ = 64 * 1024;
/** A larger block is slower: glibc maps it afresh each time, and it does not fit a Handle's scratch memory. */
const MAX_READ = 120 * 1024;
/** The most that a stream accepts while an earlier write is in progress. */
const WRITE_BUFFER = 256 * 1024;

function whenDone<T>(future: FutureImpl<T>, onValue: (value: T) => void, onError: (error: unknown) => void): void {
  const report = (): void => unpack(future, onValue, onError);
  if (future.ready) report();
  else future.whenSettled(report);
}

/** A stream in one direction over a file that it owns. */
abstract class FileStream extends Stream {
  protected readonly file: OpenFile;
  /** Where the next call reads or writes. With null, it uses the file's own position. */
  private position: number | null;

  constructor(file: OpenFile, start: number | undefined) {
    super(file.loop);
    this.file = file;
    this.position = start ?? null;
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  override get label(): string {
    return `the file '${this.file.path}'`;
  }

  /** A call in progress cannot be withdrawn, so there is no `linger`: the file closes when its queue is empty. */
  protected release(): void {
    this.file.close();
  }

  /** Moves past `count` bytes, and returns the position before them. */
  protected advance(count: number): number | null {
    const { position } = this;
    if (position !== null) this.position = position + count;
    return position;
  }
}

export class FileReadStream extends FileStream {
  private remaining: number;
  private readSize = FIRST_READ;

  constructor(file: OpenFile, start: number | undefined, end: number) {
    super(file, start);
    this.remaining = end + 1 - (start ?? 0);
  }

  protected get hasRoom(): boolean {
    return true;
  }

  protected override resume(): void {
    const length = Math.min(this.readSize, this.remaining);
    const position = this.advance(0);
    whenDone(
      this.file.enqueue('read', (file) => call('read', file, length, position)),
      (chunk) => this.deliver(chunk),
      (error) => this.failReads(error),
    );
  }

  protected send(): number {
    const error = this.file.refusal('write', 'EBADF', 'this stream only reads, because the file is open for reading');
    this.failWrites(error);
    throw error;
  }

  protected sendEnd(): void {}

  private deliver(chunk: Bytes): void {
    if (this.closed) return;
    this.advance(chunk.length);
    this.remaining -= chunk.length;
    if (chunk.length === this.readSize) this.readSize = Math.min(2 * this.readSize, MAX_READ);
    const wantsMore = this.receive(chunk);
    if (chunk.length === 0 || this.remaining === 0) this.receiveEnd();
    else if (wantsMore) this.resume();
  }
}

export class FileWriteStream extends FileStream {
  /** The accepted bytes whose write has not started. They go out together. */
  private buffered: Uint8Array[] = [];
  private bufferedSize = 0;
  /** The number of this stream's operations in the file's queue. */
  private pending = 0;

  protected get hasRoom(): boolean {
    return this.bufferedSize < WRITE_BUFFER;
  }

  /** The operations keep the process alive, so the stream does not use `setSending`. */
  override get sending(): boolean {
    return this.pending > 0;
  }

  protected override resume(): void {
    this.failReads(this.file.refusal('read', 'EBADF', 'the file is not open for reading'));
  }

  protected send(bytes: Uint8Array): number {
    if (this.file.closed) throw this.file.refusal('write', 'EBADF', 'the file is closed');
    const copy = new Uint8Array(bytes.subarray(0, WRITE_BUFFER - this.bufferedSize));
    this.bufferedSize += copy.length;
    if (this.buffered.push(copy) === 1)
      this.track(() => this.file.enqueue('write', (file) => this.writeBuffered(file)));
    return copy.length;
  }

  /** A file system may report a failed write only when the file is closed, so closing counts as output. */
  protected sendEnd(): void {
    this.track(() => this.file.close());
    this.countTaken();
  }

  private *writeBuffered(file: FileDescriptor): Steps<void> {
    const { buffered, bufferedSize } = this;
    this.buffered = [];
    this.bufferedSize = 0;
    this.changed();
    // Bytes that follow a failed write are dropped, so that the file has no gap.
    if (this.writeError) return;
    const bytes = buffered.length === 1 ? (buffered[0] as Uint8Array) : concat(buffered);
    yield* writeAll(file, bytes, this.advance(bufferedSize));
  }

  private track(start: () => FutureImpl<void>): void {
    const finish = (): void => {
      this.pending--;
      this.changed();
    };
    this.pending++;
    whenDone(start(), finish, (error) => {
      this.file.streamError ??= error;
      this.failWrites(error);
      finish();
    });
  }
}
