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

const MAX_PIECE = 256 * 1024;
const PIECE = reader((buffer) => (buffer.length > 0 ? buffer.take(Math.min(buffer.length, MAX_PIECE)) : undefined));

/** Where an upload goes. */
interface Target {
  readonly handle: Handle;
  /** Waits for the stream, which is no inactivity of the server's. */
  readonly inactivity: { exempt<T>(future: Future<T>): Generator<Wait, T, unknown> };
}

/** A body that is sent as its stream gives it, and so only once. It owns the stream. */
export class Upload {
  /** The Content-Length that the caller gave. Without one, it goes in chunks. */
  readonly length: number | undefined;
  private readonly source: Handle;
  private state: 'open' | 'sent' | 'stopped' = 'open';
  private taken = 0;
  /** What completes the request waits until the stream has ended, so that no server takes a part for the whole. */
  private ending: Uint8Array | string = '0\r\n\r\n';
  private onEnd: (failure?: unknown) => void = () => {};

  constructor(stream: ByteStream, length: number | undefined) {
    this.length = length;
    // The stream's failure comes out of the next read.
    this.source = new Handle({ stream, maxReadBuffer: Infinity, onError() {} });
  }

  /** Whether the whole body has been written to the connection. */
  get sent(): boolean {
    return this.state === 'sent';
  }

  /**
   * Sends `head`, and then the body. If the stream fails or has the wrong length, `onFailure`
   * must cut the connection. The connection's own failure is not reported: whoever reads the response finds it.
   */
  start(target: Target, head: Uint8Array | string, onFailure: (error: unknown) => void): void {
    this.onEnd = (failure) => {
      if (failure) onFailure(failure);
    };
    if (this.length === 0) this.ending = head;
    else target.handle.pushWrite(head);
    coroutine(() => this.run(target));
  }

  /** Drops what has not been sent, and closes the stream. */
  stop(): void {
    if (this.state === 'open') this.state = 'stopped';
    this.source.destroy();
  }

  /** Goes on after the response is complete. It now owns `handle` too, and can only log a failure. Returns the way to cut it. */
  finishAlone(handle: Handle, origin: string, signal: AbortSignal | undefined): () => void {
    const cut = (): void => {
      unlisten?.();
      this.stop();
      handle.destroy();
    };
    const unlisten = signal && whenAborted(signal, cut);
    const fail = (problem: unknown): void => {
      log.warn(`an upload to ${origin} was cut short after its response had come: ${(problem as Error).message}`);
      cut();
    };
    const serverLeft = (): void => fail(new Error('the server closed the connection'));
    this.onEnd = (failure) => {
      if (failure) return fail(failure);
      unlisten?.();
      handle[Symbol.dispose]();
    };
    handle.onError = fail;
    handle.onEof = serverLeft;
    handle.onRead = () => void handle.readBuffer.take();
    if (handle.destroyed || handle.readBuffer.ended) serverLeft();
    return () => {
      if (!this.sent) cut();
    };
  }

  private *run({ handle, inactivity }: Target): Generator<Wait, void, unknown> {
    try {
      // Nothing is taken from the stream before the connection has taken all that came before.
      while (this.state === 'open' && (yield* drained(handle))) {
        const { value } = yield* inactivity.exempt(this.source.next(PIECE));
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
      this.ending = bytes.subarray(-1);
    } else {
      throw this.wrongLength('has more');
    }
  }

  private end(handle: Handle): void {
    if (this.taken < (this.length ?? 0)) throw this.wrongLength(`ended after ${this.taken}`);
    handle.pushWrite(this.ending);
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

/** False if the connection ends first. */
function* drained(handle: Handle): Generator<Wait, boolean, unknown> {
  try {
    yield* handle.drained();
    return true;
  } catch {
    return false;
  }
}
