import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { type Address, AnyEventError, type SocketOptions, type TlsInfo } from '@anyevent/core/backend';
import { afterPoll, realTimers } from '../host/timers.js';
import { NOTHING } from '../streams/chunks.js';
import { NetStream } from '../streams/net-stream.js';
import { OWNER, type Owned } from '../streams/node-stream.js';
import { consumeResetError } from '../streams/reset.js';
import { SocketStream } from '../streams/socket-stream.js';
import { endedEarly, toTlsError } from './failure.js';
import { type DirectHook, IS_NODE } from './handshake.js';
import { startHandshake } from './session.js';

type TlsRequest = Parameters<DirectHook>[0];
type DirectTlsEvents = Parameters<DirectHook>[1];

/** Whether `directTls` supports this kind of stream. */
export function suitsDirectTls(stream: unknown): boolean {
  // Only TCP offers a way to detect that one of Node's own writes has failed: see `checkConnection`.
  return IS_NODE && stream instanceof SocketStream && 'port' in (stream.remoteAddress ?? {});
}

/** Runs node:tls directly on a TCP socket. */
export const directTls: DirectHook = (request, events) => {
  const stream = request.stream as SocketStream;
  return suitsDirectTls(stream) && stream.canDetachSocket ? new DirectTlsStream(stream, request, events) : undefined;
};

/** The plain text of a TLSSocket. No data flows until the peer is accepted and the stream adopts the socket. */
class DirectTlsStream extends NetStream {
  private readonly tcpStream: SocketStream;
  private readonly transport: Socket;
  private readonly events: DirectTlsEvents;
  private stage: 'handshake' | 'verifying' | 'open' | 'failed' = 'handshake';
  /** An error that occurred during verification. It is reported after the bytes that arrived before it. */
  private deferredError: unknown = undefined;
  /** True from `shutdown` until close_notify has been sent or has failed. */
  private isEnding = false;
  private reset: Error | undefined = undefined;

  constructor(tcpStream: SocketStream, request: TlsRequest, events: DirectTlsEvents) {
    super(tcpStream.loop, undefined, undefined);
    this.tcpStream = tcpStream;
    this.events = events;
    const failed = (error: unknown): void => this.failed(error);
    const ended = (): void => failed(endedEarly(this.label));
    this.transport = tcpStream.detachSocket(this, request.unread).on('error', failed).on('end', ended);
    // The TLSSocket inherits this option. Otherwise, a server would wait for ever if the client ends mid-handshake.
    this.transport.allowHalfOpen = false;
    startHandshake(this.transport, request, { secure: (socket, info) => this.verifyPeer(socket, info), failed });
  }

  override get localAddress(): Address | undefined {
    return this.tcpStream.localAddress;
  }

  override get remoteAddress(): Address | undefined {
    return this.tcpStream.remoteAddress;
  }

  override get sending(): boolean {
    return super.sending || this.isEnding;
  }

  /** A close_notify that cannot be sent loses none of the bytes before it. */
  protected override get holdsTaken(): boolean {
    return super.sending;
  }

  protected override get hasRoom(): boolean {
    return this.stage === 'open' && super.hasRoom;
  }

  override configure(options: SocketOptions): void {
    this.tcpStream.configure(options);
  }

  protected override sendEnd(): void {
    this.isEnding = true;
    if (this.stage === 'open') this.sendCloseNotify();
  }

  protected override release(linger: number): void {
    if (this.stage !== 'open') this.isEnding = false;
    super.release(linger);
    this.tcpStream.close(linger);
  }

  protected override dispose(): void {
    super.dispose();
    this.transport.destroy();
  }

  protected override failWrites(error: unknown): void {
    this.isEnding = false;
    super.failWrites(error);
  }

  /** Node calls a write's callback at the next immediate, even if the write completed at once. */
  protected override inputEnded(): void {
    if (this.holdsTaken) realTimers.soon(() => this.reportEnd());
    else this.reportEnd();
  }

  /** Node leaves a socket open after a bad record. */
  protected override onSideClosed(socket: TLSSocket, error: unknown): void {
    super.onSideClosed(socket, error && toTlsError(this.label, error));
    socket.destroy();
  }

  private verifyPeer(socket: TLSSocket, info: TlsInfo): void {
    if (this.closed || this.stage !== 'handshake') return;
    this.stage = 'verifying';
    socket.allowHalfOpen = true;
    this.checkForReset();
    realTimers.soon(() => this.checkConnection(socket));
    this.events.secure(info, { resolve: () => this.acceptPeer(socket), reject: (error) => this.rejectPeer(error) });
  }

  private acceptPeer(socket: TLSSocket): void {
    if (this.closed) return;
    this.stage = 'open';
    socket.destroy = DirectTlsStream.destroy;
    this.adoptSocket(socket);
    if (socket.readableEnded) this.inputEnded();
    if (this.deferredError) this.onSideClosed(socket, this.deferredError);
    else if (this.isEnding) this.sendCloseNotify();
    this.changed();
  }

  /** Handles errors before the stream is open. After that, the socket's listeners handle them. */
  private failed(cause: unknown): void {
    if (this.stage === 'verifying') this.deferredError ??= cause;
    if (this.stage !== 'handshake' || this.closed) return;
    const error = toTlsError(this.label, cause);
    this.rejectPeer(error);
    this.events.failed(error);
  }

  private rejectPeer(error: unknown): void {
    this.stage = 'failed';
    this.fail(error);
    this.dispose();
  }

  /** A reset can look like an end. EPIPE, however, means that the peer ended first, as it does after close_notify. */
  private reportEnd(): void {
    this.checkForReset();
    const failure: NodeJS.ErrnoException | undefined = this.reset ?? this.pendingWriteError;
    if (failure && failure.code !== 'EPIPE') this.failReads(failure);
    else this.receiveEnd();
  }

  /** This runs before each of Node's own writes: the system reports a reset once, and Node would drop the report. */
  private checkForReset(): void {
    if (!this.holdsTaken) this.reset ??= consumeResetError(this.transport);
  }

  /**
   * If Node cannot write the last handshake message, it reports nothing and never completes a later write. Only a reset
   * causes that, and after a reset the socket has no remote address.
   */
  private checkConnection(socket: TLSSocket): void {
    if (socket.destroyed || socket.remoteAddress !== undefined) return;
    // The peer's final bytes may still be in the kernel.
    afterPoll(() => {
      this.failWrites(new AnyEventError('ECONNRESET', `${this.label} has reset the connection`));
      this.settle();
    });
  }

  /**
   * Node drops close_notify while one of its own messages is being written, so a write goes first and waits for that.
   * An empty write also makes Node read, which must not happen inside one of Node's events.
   */
  private sendCloseNotify(): void {
    const socket = this.output as TLSSocket;
    const finished = (): void => {
      this.isEnding = false;
      this.settle();
    };
    realTimers.soon(() => {
      if (this.writeError) return;
      try {
        this.checkForReset();
        if (socket.bytesWritten === 0) this.transmit(NOTHING);
        socket.end(finished);
      } catch {
        // `transmit` has already failed the write side.
      }
    });
  }

  /** When a write fails synchronously, a TCP socket calls back with the error, but a TLSSocket destroys itself. */
  private static readonly destroy = function (this: TLSSocket, error?: NodeJS.ErrnoException): TLSSocket {
    const stream = (this as Owned<TLSSocket>)[OWNER] as DirectTlsStream;
    if (error?.syscall !== 'write' || stream.pendingWriteError || !this.readable) {
      return Object.getPrototypeOf(this).destroy.call(this, error);
    }
    stream.writeEnded(error);
    return this;
  };
}
