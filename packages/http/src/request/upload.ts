import {
  AnyEventError,
  type ByteStream,
  type Bytes,
  coroutine,
  type Future,
  Handle,
  log,
  reader,
  type Wait,
} from '@anyevent/core';
import { whenAborted } from '../abort.js';

const MAX_CHUNK = 256 * 1024;
const NEXT_CHUNK = reader((buffer) =>
  buffer.length > 0 ? buffer.take(Math.min(buffer.length, MAX_CHUNK)) : undefined,
);

/** The connection that an upload is written to. */
interface UploadTarget {
  readonly handle: Handle;
  /** Time spent waiting for the body's stream does not count as the server's inactivity. */
  readonly inactivity: { exempt<T>(future: Future<T>): Generator<Wait, T, unknown> };
}

/** A request body that is read from a stream, and so can be sent only once. The upload owns the stream. */
export class Upload {
  /** The Content-Length that the caller set. Without one, the body is sent chunked. */
  readonly length: number | undefined;
  private readonly source: Handle;
  private state: 'open' | 'sent' | 'stopped' = 'open';
  private taken = 0;
  /** The request's last bytes. They wait for the stream's end, so that no server accepts a partial body as complete. */
  private finalBytes: Uint8Array | string = '0\r\n\r\n';
  private onEnd: (failure?: unknown) => void = () => {};

  constructor(stream: ByteStream, length: number | undefined) {
    this.length = length;
    // The next read reports the stream's failure.
    this.source = new Handle({ stream, maxReadBuffer: Infinity, onError() {} });
  }

  /** Whether the whole body has been written to the connection. */
  get sent(): boolean {
    return this.state === 'sent';
  }

  /**
   * Sends `head`, and then the body. If the stream fails or has the wrong length, `onFailure` must abort the
   * connection. A failure of the connection is not reported here, because reading the response detects it.
   */
  start(target: UploadTarget, head: Uint8Array | string, onFailure: (error: unknown) => void): void {
    this.onEnd = (failure) => failure && onFailure(failure);
    if (this.length === 0) this.finalBytes = head;
    else target.handle.pushWrite(head);
    coroutine(() => this.run(target));
  }

  /** Drops what has not been sent, and closes the stream. */
  stop(): void {
    if (this.state === 'open') this.state = 'stopped';
    this.source.destroy();
  }

  /** Takes over `handle` to finish after the response has arrived, and only logs failures. Returns an abort function. */
  finishInBackground(handle: Handle, origin: string, signal: AbortSignal | undefined): () => void {
    const abort = (): void => {
      unsubscribe?.();
      this.stop();
      handle.destroy();
    };
    const unsubscribe = signal && whenAborted(signal, abort);
    const fail = (problem: unknown): void => {
      log.warn(`an upload to ${origin} was cut short after its response had arrived: ${(problem as Error).message}`);
      abort();
    };
    const serverClosed = (): void => fail(new Error('the server closed the connection'));
    this.onEnd = (failure) => {
      if (failure) return fail(failure);
      unsubscribe?.();
      handle[Symbol.dispose]();
    };
    handle.onError = fail;
    handle.onEof = serverClosed;
    handle.onRead = () => void handle.readBuffer.take();
    if (handle.destroyed || handle.readBuffer.ended) serverClosed();
    return () => {
      if (!this.sent) abort();
    };
  }

  private *run({ handle, inactivity }: UploadTarget): Generator<Wait, void, unknown> {
    try {
      // The next chunk is read only after the connection has taken all earlier ones.
      while (this.state === 'open' && (yield* drained(handle))) {
        const { value } = yield* inactivity.exempt(this.source.next(NEXT_CHUNK));
        if (value) this.write(handle, value);
        else this.end(handle);
      }
    } catch (error) {
      if (this.state === 'open') this.onEnd(error);
    }
  }

  private write(handle: Handle, bytes: Bytes): void {
    this.taken += bytes.length;
    if (this.length === undefined) {
      handle.pushWrite(`${bytes.length.toString(16)}\r\n`);
      handle.pushWrite(bytes);
      handle.pushWrite('\r\n');
    } else if (this.taken < this.length) {
      handle.pushWrite(bytes);
    } else if (this.taken === this.length) {
      handle.pushWrite(bytes.subarray(0, -1));
      this.finalBytes = bytes.subarray(-1);
    } else {
      throw this.wrongLength('has more');
    }
  }

  private end(handle: Handle): void {
    if (this.taken < (this.length ?? 0)) throw this.wrongLength(`ended after ${this.taken}`);
    handle.pushWrite(this.finalBytes);
    this.state = 'sent';
    this.source.destroy();
    this.onEnd();
  }

  private wrongLength(fact: string): AnyEventError {
    return new AnyEventError(
      'EINVAL',
      `Content-Length in headers is ${this.length} bytes, but the body's stream ${fact}`,
    );
  }
}

/** Waits for the write queue to drain. Returns false if the connection ends first. */
function* drained(handle: Handle): Generator<Wait, boolean, unknown> {
  try {
    yield* handle.drained();
    return true;
  } catch {
    return false;
  }
}
