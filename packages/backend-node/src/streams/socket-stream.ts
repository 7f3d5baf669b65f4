import type { OnReadOpts, Socket } from 'node:net';
import {
  type Address,
  AnyEventError,
  type Bytes,
  type Loop,
  type SocketOptions,
  type Stream,
} from '@anyevent/core/backend';
import { BLOCK_SIZE } from './chunks.js';
import { NetStream } from './net-stream.js';
import { OWNER, type Owned } from './node-stream.js';
import { takeReset } from './reset.js';

/** The two ends of a Unix socket. The one that did not bind has the path ''. */
export interface UnixEnds {
  local: string;
  remote: string;
}

/** A connected TCP or Unix socket, made with `allowHalfOpen`. */
export class SocketStream extends NetStream {
  declare protected input: Socket;
  private local: Address | undefined;
  private readonly remote: Address | undefined;
  /** The stream that reads and writes the socket after `surrender`. */
  private heir: Stream | undefined = undefined;

  constructor(loop: Loop, socket: Socket, unix?: UnixEnds) {
    super(loop, socket, socket);
    this.local = unix && { path: unix.local };
    // Asked now, as the system forgets the peer when the connection is reset.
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

  /** Whether it is open both ways, and has no write under way. */
  get canSurrender(): boolean {
    return !(this.heir || this.closed || this.sending) && this.input.readable && this.input.writable;
  }

  /**
   * Gives the socket away, paused, with `unread` and all that has arrived put back into it. This stream keeps its
   * addresses, `configure`, `shutdown` and `close`.
   */
  surrender(heir: Stream, unread: Bytes): Socket {
    const socket = this.input;
    this.heir = heir;
    this.local = this.localAddress;
    this.disownSocket(socket);
    const early = this.unread > 0 ? [unread, this.read() as Bytes] : [unread];
    for (const bytes of early.reverse()) if (bytes.length > 0) socket.unshift(bytes);
    return socket;
  }

  /** False if no more is wanted for now. */
  deliverLent(bytes: Bytes): boolean {
    return this.heir ? this.input.push(Buffer.from(bytes)) : this.receiveLent(bytes);
  }

  protected override resume(): void {
    if (!this.heir) super.resume();
  }

  protected override transmit(data: Uint8Array | string): number {
    if (this.heir) throw surrendered();
    return super.transmit(data);
  }

  protected override release(linger: number): void {
    if (this.heir) this.heir.close(linger);
    else super.release(linger);
  }

  protected override inputEnded(): void {
    // Node closes a socket by itself once both directions have ended, and then cannot tell.
    this.local = this.localAddress;
    if (!this.sending && this.input.writable && this.remote && 'port' in this.remote)
      this.breakage ??= takeReset(this.input);
    super.inputEnded();
  }
}

/** For a write to a connection that TLS has taken over. */
export function surrendered(): AnyEventError {
  return new AnyEventError('EBUSY', 'cannot write below TLS, as tlsOptions.stoppable is false');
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
  // Bun's sockets start with TCP_NODELAY on, but Bun skips `setNoDelay(false)` until it has been called with true.
  if (noDelay === false && process.versions.bun) socket.setNoDelay?.(true);
  if (noDelay !== undefined) socket.setNoDelay?.(noDelay);
  // Node sets the delay only while it turns probes on, and in whole seconds. The system keeps it while they are off.
  if (keepAliveDelay) socket.setKeepAlive?.(true, Math.ceil(keepAliveDelay / 1000) * 1000);
  if (keepAlive !== undefined && !(keepAlive && keepAliveDelay)) socket.setKeepAlive?.(keepAlive);
}

export function inetAddress(host: string | undefined, port: number | undefined): Address | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}
