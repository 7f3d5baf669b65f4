import type { Readable, Writable } from 'node:stream';
import { AnyEventError, type Loop, Stream, toAnyEventError } from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';
import { firstBlock, ownChunk } from './chunks.js';

export const OWNER = Symbol('anyevent.owner');
export type Owned<T> = T & { [OWNER]: NodeStream };

/** A Stream over a Readable and a Writable of Node's, which may be one object. One write at most is in flight. */
export abstract class NodeStream extends Stream {
  protected input: Readable | undefined;
  protected output: Writable | undefined;
  /** The number of writes whose callback has not run. A callback may run late even for a synchronous write. */
  private pendingCallbacks = 0;
  private onWritten: ((error?: Error | null) => void) | undefined = undefined;
  private lingerTimeout: HostTimeout | undefined = undefined;

  constructor(loop: Loop, input: Readable | undefined, output: Writable | undefined) {
    super(loop);
    this.input = input;
    this.output = output;
  }

  override get borrowing(): boolean {
    return this.sending;
  }

  protected get hasRoom(): boolean {
    return !this.sending;
  }

  /** Takes over the events of both sides. */
  protected adopt(): void {
    const { input, output } = this;
    input?.on('data', NodeStream.listeners.data).on('end', NodeStream.listeners.end);
    if (input) this.adoptSide(input);
    if (output && output !== (input as unknown)) this.adoptSide(output);
  }

  /** Undoes `adopt`, for a Duplex. */
  protected disown(duplex: Readable & Writable): void {
    for (const [event, listener] of Object.entries(NodeStream.listeners)) duplex.off(event, listener);
  }

  protected override resume(): void {
    this.input?.resume();
  }

  protected send(bytes: Uint8Array): number {
    return this.transmit(Buffer.from(firstBlock(bytes)));
  }

  protected override sendBorrowed(bytes: Uint8Array): number {
    return this.transmit(firstBlock(bytes));
  }

  protected sendEnd(): void {
    this.output?.end();
  }

  protected release(linger: number): void {
    if (!this.flushing || linger <= 0) {
      this.finish();
      return;
    }
    // Input is now discarded, but still read, because a peer that cannot write may never start reading.
    this.resume();
    if (this.output?.writableEnded) this.output.once('finish', () => this.settle());
    this.lingerTimeout = new HostTimeout(linger, () => this.finish());
  }

  /** Whether freeing Node's streams now would lose output, or the shutdown that follows it. */
  protected get flushing(): boolean {
    const { writableEnded, writableFinished, destroyed, errored } = this.output ?? {};
    return this.sending || Boolean(writableEnded && !writableFinished && !destroyed && !errored);
  }

  /** Whether the latest write did not complete at once. */
  protected isBuffering(output: Writable): boolean {
    return output.writableLength > 0;
  }

  /** Frees Node's streams. */
  protected dispose(): void {
    this.input?.destroy();
    this.output?.destroy();
  }

  /** Delivers a chunk of the input. Returns false if reading should pause. */
  protected deliver(chunk: Uint8Array, atOnce: boolean): boolean {
    return this.receive(ownChunk(chunk), atOnce);
  }

  protected inputEnded(): void {
    this.receiveEnd();
  }

  /** Handles an error or a close of the input or the output. */
  protected onSideClosed(side: Readable | Writable, error: unknown): void {
    const { input, output } = this;
    const inputAborted = side === input && !input.readableEnded;
    if (inputAborted) this.deliverBuffered(input);
    if (inputAborted && !this.closed) {
      this.failReads(error ?? new AnyEventError('ECONNRESET', 'the stream was destroyed before its end'));
    }
    if (side === output && (this.sending || (!this.closed && (error || !output.writableEnded)))) {
      this.failWrites(writeFailure(error));
    }
    if (side === output) this.settle();
  }

  /** Records that no write is in flight. */
  protected settle(): void {
    this.setSending(false);
    if (!this.lingerTimeout) return;
    if (this.flushing) this.lingerTimeout.refresh();
    else this.finish();
  }

  private adoptSide(side: Readable | Writable): void {
    (side as Owned<typeof side>)[OWNER] = this;
    side.on('error', NodeStream.listeners.error);
    side.on('close', NodeStream.listeners.close);
  }

  /** Writes `data`, and ensures that `written` is called. */
  protected writeToOutput(output: Writable, data: Uint8Array | string): void {
    this.onWritten ??= this.written.bind(this);
    output.write(data, this.onWritten);
  }

  protected transmit(data: Uint8Array | string): number {
    const output = this.output as Writable;
    // Node reports a stream's destruction a tick later, and silently drops writes until then.
    if (output.destroyed) this.refuseWrite(writeFailure(output.errored));
    this.pendingCallbacks++;
    this.writeToOutput(output, data);
    if (output.errored) this.refuseWrite(output.errored);
    if (this.pendingCallbacks > 0 && this.isBuffering(output)) this.setSending(true);
    return data.length;
  }

  protected refuseWrite(cause: unknown): never {
    const error = toAnyEventError(cause);
    this.failWrites(error);
    throw error;
  }

  protected written(error?: Error | null): void {
    const output = this.output as Writable;
    // Node reports a write that was dropped with its stream as a success.
    if (error || (this.sending && output.destroyed)) this.failWrites(writeFailure(output.errored ?? error));
    this.callbackDone();
  }

  /** Keeps the stream `sending` until one more call of `callbackDone`. */
  protected expectCallback(): void {
    this.pendingCallbacks++;
    this.setSending(true);
  }

  protected callbackDone(): void {
    if (--this.pendingCallbacks === 0 && this.sending) this.settle();
  }

  /** Node stops emitting a stream's buffered chunks once it is destroyed, but they did arrive. */
  private deliverBuffered(input: Readable): void {
    input.off('data', NodeStream.listeners.data);
    while (input.readableLength > 0) {
      const chunk = input.read() as Uint8Array | null;
      if (chunk === null) return;
      this.deliver(chunk, false);
    }
  }

  private finish(): void {
    this.lingerTimeout?.stop();
    this.lingerTimeout = undefined;
    if (this.sending) this.failWrites(new AnyEventError('ETIMEDOUT', 'the peer took no more bytes'));
    this.settle();
    this.dispose();
  }

  /** All streams share these listeners, so that a connection allocates no closures. */
  private static readonly listeners = {
    data(this: Owned<Readable>, chunk: Uint8Array): void {
      if (!this[OWNER].deliver(chunk, true)) this.pause();
    },
    end(this: Owned<Readable>): void {
      this[OWNER].inputEnded();
    },
    error(this: Owned<Readable | Writable>, error: unknown): void {
      this[OWNER].onSideClosed(this, error);
    },
    close(this: Owned<Readable | Writable>): void {
      this[OWNER].onSideClosed(this, this.errored);
    },
  };
}

/** For a write to a closed stream, Node reports either no error or one of its own codes. Both become EPIPE. */
function writeFailure(cause: unknown): unknown {
  const isClosed = !cause || /^(ECANCELED|ERR_STREAM_\w+)$/.test(String((cause as NodeJS.ErrnoException).code));
  return isClosed ? new AnyEventError('EPIPE', 'the reading end is closed', { cause: cause ?? undefined }) : cause;
}
