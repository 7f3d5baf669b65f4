import { type OnReadOpts, Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { Address, Bytes, Loop, SocketOptions } from '@anyevent/core/backend';
import { afterPoll } from '../host/timers.js';
import { BLOCK_SIZE } from './chunks.js';
import { NodeStream, OWNER, type Owned } from './node-stream.js';
import { skipReadTicks } from './shortcut.js';

/** The two ends of a Unix socket. The one that did not bind has the path ''. */
export interface UnixEnds {
  local: string;
  remote: string;
}

/** Up to this size, copying a chunk costs less than making a plain view of it. */
const CHEAPER_TO_COPY = 64;

type Done = (error?: Error | null) => void;

/** A connected TCP or Unix socket, made with `allowHalfOpen`. */
export class SocketStream extends NodeStream {
  declare protected readonly input: Socket;
  private local: Address | undefined;
  private readonly remote: Address | undefined;
  /** Node's callback for the write in flight, and what stands in for it. */
  private done: Done | undefined = undefined;
  private afterWrite: Done | undefined = undefined;
  /** The failure of a write, while it is held back. */
  private breakage: Error | undefined = undefined;

  constructor(loop: Loop, socket: Socket, unix?: UnixEnds) {
    super(loop, socket, socket);
    this.local = unix && { path: unix.local };
    // Asked now, as the system forgets the peer when the connection is reset.
    this.remote = unix ? { path: unix.remote } : inetAddress(socket.remoteAddress, socket.remotePort);
    socket.unref()._write = SocketStream.write;
    skipReadTicks(socket);
    this.adopt();
  }

  get kind(): 'socket' {
    return 'socket';
  }

  override get localAddress(): Address | undefined {
    this.local ??= inetAddress(this.input.localAddress, this.input.localPort);
    return this.local;
  }

  override get remoteAddress(): Address | undefined {
    return this.remote;
  }

  override configure(options: SocketOptions): void {
    configureSocket(this.input, options);
  }

  /** False if no more is wanted for now. */
  deliverLent(bytes: Bytes): boolean {
    return this.receiveLent(bytes);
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
    // Node closes a socket by itself once both directions have ended, and then cannot tell.
    this.local = this.localAddress;
    // The system reports a reset only once, so after a write has taken that report, it looks like an end.
    if (this.breakage) this.failReads(this.breakage);
    else super.inputEnded();
  }

  /**
   * Node closes a socket as soon as a write fails, and the answer that explains the failure may be in the kernel still.
   * So Node hears of it only after its next poll for input, which lies between two immediates.
   */
  private writeEnded(error?: Error | null): void {
    const done = this.done as Done;
    if (error && this.input.readable) {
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
    const stream = this[OWNER] as SocketStream;
    stream.done = done;
    stream.afterWrite ??= stream.writeEnded.bind(stream);
    Socket.prototype._write.call(this, chunk, encoding, stream.afterWrite);
  };
}

let readMemory: Bytes | undefined;

/**
 * The option that makes a socket read into memory that all share, and not into a new buffer for each chunk. Node offers
 * it only for sockets that connect. It rests on each read being reported before the next, as libuv does.
 */
export function readIntoSharedMemory(socket: () => Socket): { onread?: OnReadOpts } {
  if (process.versions.bun || process.versions.deno) return {};
  readMemory ??= new Uint8Array(BLOCK_SIZE);
  const buffer = readMemory;
  const callback = (length: number): boolean =>
    ((socket() as Owned<Socket>)[OWNER] as SocketStream | undefined)?.deliverLent(buffer.subarray(0, length)) ?? false;
  return { onread: { buffer, callback } };
}

export function configureSocket(
  socket: Partial<Pick<Socket, 'setNoDelay' | 'setKeepAlive'>>,
  { noDelay, keepAlive, keepAliveDelay }: SocketOptions,
): void {
  if (noDelay !== undefined) socket.setNoDelay?.(noDelay);
  // Node sets the delay only while it turns probes on, and in whole seconds. The system keeps it while they are off.
  if (keepAliveDelay) socket.setKeepAlive?.(true, Math.ceil(keepAliveDelay / 1000) * 1000);
  if (keepAlive !== undefined && !(keepAlive && keepAliveDelay)) socket.setKeepAlive?.(keepAlive);
}

export function inetAddress(host: string | undefined, port: number | undefined): Address | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}
