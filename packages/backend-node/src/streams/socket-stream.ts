import type { OnReadOpts, Socket } from 'node:net';
import {
  type Address,
  AnyEventError,
  type Bytes,
  type InetAddress,
  type Loop,
  type SocketOptions,
  type Stream,
} from '@anyevent/core/backend';
import { BLOCK_SIZE } from './chunks.js';
import { NetStream } from './net-stream.js';
import { OWNER, type Owned } from './node-stream.js';
import { consumeResetError } from './reset.js';

/** The two ends of a Unix socket. The one that did not bind has the path ''. */
interface UnixEnds {
  local: string;
  remote: string;
}

/** A connected TCP or Unix socket, made with `allowHalfOpen`. */
export class SocketStream extends NetStream {
  declare protected input: Socket;
  private local: Address | undefined;
  private readonly remote: Address | undefined;
  /** The stream that reads and writes the socket after `detachSocket`. */
  private newOwner: Stream | undefined = undefined;

  constructor(loop: Loop, socket: Socket, unix?: UnixEnds) {
    super(loop, socket, socket);
    this.local = unix && { path: unix.local };
    // Read the address now, because the system forgets the peer when the connection is reset.
    this.remote = unix ? { path: unix.remote } : inetAddress(socket.remoteAddress, socket.remotePort);
    this.adoptSocket(socket.unref());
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

  /** Whether the socket is open in both directions, with no write in flight. */
  get canDetachSocket(): boolean {
    return !(this.newOwner || this.closed || this.sending) && this.input.readable && this.input.writable;
  }

  /**
   * Passes the paused socket to `newOwner`, with `unread` and all buffered input put back into it. This stream keeps
   * its addresses, `configure`, `shutdown` and `close`.
   */
  detachSocket(newOwner: Stream, unread: Bytes): Socket {
    const socket = this.input;
    this.newOwner = newOwner;
    this.local = this.localAddress;
    this.disownSocket(socket);
    const early = this.unread > 0 ? [unread, this.read() as Bytes] : [unread];
    for (const bytes of early.reverse()) if (bytes.length > 0) socket.unshift(bytes);
    return socket;
  }

  /** Returns false if reading should pause. */
  deliverLent(bytes: Bytes): boolean {
    return this.newOwner ? this.input.push(Buffer.from(bytes)) : this.receiveLent(bytes);
  }

  protected override resume(): void {
    if (!this.newOwner) super.resume();
  }

  protected override transmit(data: Uint8Array | string): number {
    if (this.newOwner) throw socketDetachedError();
    return super.transmit(data);
  }

  protected override release(linger: number): void {
    if (this.newOwner) this.newOwner.close(linger);
    else super.release(linger);
  }

  protected override inputEnded(): void {
    // Node closes a socket once both directions have ended, and then no longer knows its local address.
    this.local = this.localAddress;
    if (!this.sending && this.input.writable && this.remote && 'port' in this.remote)
      this.pendingWriteError ??= consumeResetError(this.input);
    super.inputEnded();
  }
}

/** Returns the error for a write to a connection that TLS has taken over. */
export function socketDetachedError(): AnyEventError {
  return new AnyEventError('EBUSY', 'cannot write below TLS, as tlsOptions.stoppable is false');
}

let readMemory: Bytes | undefined;

/**
 * Returns the option that makes a socket read into a shared buffer instead of a new one for each chunk. Node offers it
 * only for client sockets. It relies on libuv reporting each read before it starts the next.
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
  // Bun's sockets start with TCP_NODELAY on, but Bun skips `setNoDelay(false)` until it has been called with true.
  if (noDelay === false && process.versions.bun) socket.setNoDelay?.(true);
  if (noDelay !== undefined) socket.setNoDelay?.(noDelay);
  // Node sets the delay only while it turns probes on, and in whole seconds. The system keeps it while they are off.
  if (keepAliveDelay) socket.setKeepAlive?.(true, Math.ceil(keepAliveDelay / 1000) * 1000);
  if (keepAlive !== undefined && !(keepAlive && keepAliveDelay)) socket.setKeepAlive?.(keepAlive);
}

export function inetAddress(host: string | undefined, port: number | undefined): InetAddress | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}
