import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { Bytes } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { afterPoll } from '../host/timers.js';
import { NodeStream, OWNER, type Owned } from './node-stream.js';
import { skipReadTicks } from './shortcut.js';

/** Up to this size, copying a chunk costs less than making a plain view of it. */
const CHEAPER_TO_COPY = 64;

type Done = (error?: Error | null) => void;

/** A Stream over a socket of node:net or node:tls that nobody else uses, with `allowHalfOpen`. */
export abstract class NetStream extends NodeStream {
  /** The failure of a write, from the time that it is held back. */
  protected breakage: Error | undefined = undefined;
  /** Node's callback for the write in flight, and what stands in for it. */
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

  /** `writeEnded` hears of every write. A callback would cost a tick, also for one that completes at once. */
  protected override handOver(output: Writable, data: Uint8Array | string): void {
    output.write(data);
  }

  protected override inputEnded(): void {
    // The system reports a reset only once, so after a write has taken that report, it looks like an end.
    if (this.breakage) this.failReads(this.breakage);
    else super.inputEnded();
  }

  /**
   * Node closes a socket as soon as a write fails, and the answer that explains the failure may be in the kernel still.
   * So Node hears of it only after its next poll for input, which lies between two immediates.
   */
  protected writeEnded(error?: Error | null): void {
    const done = this.done as Done;
    if (error && this.input?.readable) {
      this.breakage = error;
      afterPoll(() => this.answer(done, error));
    } else {
      this.answer(done, error);
    }
  }

  private answer(done: Done, error?: Error | null): void {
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
