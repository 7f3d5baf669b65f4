import { Duplex } from 'node:stream';
import { AnyEventError, type Poll, type Stream, type Watcher } from '@anyevent/core/backend';
import { NOTHING } from './chunks.js';

export type Done = (error?: Error | null) => void;

/** A Duplex over a Stream. It watches the stream only while Node wants input, or has output that does not fit. */
export class StreamDuplex extends Duplex {
  protected readonly stream: Stream;
  protected reader: Watcher | undefined;
  private wanted = false;
  /** The callback of the write that is waiting. */
  private waiting: Done | undefined;

  constructor(stream: Stream, allowHalfOpen = true) {
    super({ allowHalfOpen });
    this.stream = stream;
  }

  override _read(): void {
    this.wanted = true;
    if (this.reader?.active) return;
    this.reader = this.stream.watch('r', (watcher) => this.pull(watcher));
    // No watcher fires on a closed stream, but reading it throws the error.
    if (this.stream.closed) this.pull(this.reader);
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: Done): void {
    let rest: Uint8Array = chunk;
    this.retryUntilDone('w', done, () => {
      for (let taken = 1; taken > 0 && rest.length > 0; rest = rest.subarray(taken)) taken = this.stream.write(rest);
      this.wrote?.();
      return rest.length === 0;
    });
  }

  override _final(done: Done): void {
    const stream: Stream & { delivery?: 'sent' | 'sending' | Error } = this.stream;
    let isShutDown = false;
    this.retryUntilDone('sent', done, () => {
      if (!isShutDown) {
        // This throws if the last bytes did not get out. A peer that closed after it got them all is no failure.
        if (stream.closed || stream.delivery !== 'sent') stream.write(NOTHING);
        if (stream.sending) return false;
        isShutDown = true;
        stream.shutdown();
      }
      // A file is closed by its shutdown, and only that shows whether its bytes were stored.
      if (typeof stream.delivery === 'object') throw stream.delivery;
      return stream.delivery !== 'sending';
    });
  }

  override _destroy(error: Error | null, done: Done): void {
    this.stream.close();
    this.waiting?.(error ?? new AnyEventError('ECANCELED', 'the Duplex was destroyed before all was written'));
    done(error);
  }

  /** Called after each attempt to write. The later attempts at a chunk mean that the stream has made room. */
  protected wrote?(): void;

  private pull(watcher: Watcher): void {
    let result: ReturnType<Stream['read']>;
    try {
      result = this.stream.read();
    } catch (error) {
      this.destroy(error as Error);
      return;
    }
    if (result === 'again') return;
    // A listener may read inside `push`, and Node would not ask a second time.
    this.wanted = false;
    if (!this.push(result === 'eof' ? null : result) && !this.wanted) watcher.stop();
  }

  /** Runs `step` now, and whenever the stream is ready, until it returns true or throws. */
  private retryUntilDone(poll: Poll, done: Done, step: () => boolean): void {
    const attempt = (watcher?: Watcher): boolean => {
      let failure: Error | undefined;
      try {
        if (!step()) return false;
      } catch (error) {
        failure = error as Error;
      }
      watcher?.stop();
      this.waiting = undefined;
      done(failure);
      return true;
    };
    if (attempt()) return;
    this.waiting = done;
    this.stream.watch(poll, attempt);
  }
}
