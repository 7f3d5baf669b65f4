import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { Bytes } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { afterPoll } from '../host/timers.js';
import { NodeStream, OWNER, type Owned } from './node-stream.js';
import { skipReadTicks } from './skip-read-ticks.js';

/** Up to this size, copying a chunk costs less than making a plain view of it. */
const CHEAPER_TO_COPY = 64;

type Done = (error?: Error | null) => void;

/** A Stream over a socket of node:net or node:tls that nobody else uses, with `allowHalfOpen`. */
export abstract class NetStream extends NodeStream {
  /** The error of a failed write, which `writeEnded` reports only after the next poll. */
  protected pendingWriteError: Error | undefined = undefined;
  /** Node's callback for the write in flight, and the callback that replaces it. */
  private done: Done | undefined = undefined;
  private afterWrite: Done | undefined = undefined;

  get kind(): 'socket' {
    return 'socket';
  }

  protected adoptSocket(socket: Socket): void {
    this.input = socket;
    this.output = socket;
    socket._write = NetStream.write;
    skipReadTicks(socket);
    this.adopt();
  }

  /** Undoes `adoptSocket`, and leaves the socket paused. */
  protected disownSocket(socket: Socket): void {
    this.disown(socket.pause());
    socket._write = nodeNet().Socket.prototype._write;
    socket.push = nodeNet().Socket.prototype.push;
  }

  protected override deliver(chunk: Uint8Array, atOnce: boolean): boolean {
    return atOnce && chunk.length <= CHEAPER_TO_COPY ? this.receiveLent(chunk as Bytes) : super.deliver(chunk, atOnce);
  }

  protected override sendText(text: string): boolean {
    this.transmit(text);
    return true;
  }

  /** `writeEnded` runs after every write. A callback here would cost a tick, even for a synchronous write. */
  protected override writeToOutput(output: Writable, data: Uint8Array | string): void {
    output.write(data);
  }

  protected override inputEnded(): void {
    // The system reports a reset only once, so after a write has received that error, the reset looks like an end.
    if (this.pendingWriteError) this.failReads(this.pendingWriteError);
    else super.inputEnded();
  }

  /**
   * Node closes a socket as soon as a write fails, but the peer's explanation may still be in the kernel. So the error
   * is passed to Node only after its next poll for input.
   */
  protected writeEnded(error?: Error | null): void {
    const done = this.done as Done;
    if (error && this.input?.readable) {
      this.pendingWriteError = error;
      afterPoll(() => this.completeWrite(done, error));
    } else {
      this.completeWrite(done, error);
    }
  }

  private completeWrite(done: Done, error?: Error | null): void {
    done(error);
    this.written(error);
  }

  /** The `_write` of every socket: the hook that Node documents for Writables. */
  private static readonly write = function (
    this: Owned<Socket>,
    chunk: unknown,
    encoding: BufferEncoding,
    done: Done,
  ): void {
    const stream = this[OWNER] as NetStream;
    stream.done = done;
    stream.afterWrite ??= stream.writeEnded.bind(stream);
    nodeNet().Socket.prototype._write.call(this, chunk, encoding, stream.afterWrite);
  };
}
