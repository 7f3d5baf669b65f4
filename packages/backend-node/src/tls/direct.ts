import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { type Address, AnyEventError, type SocketOptions, type TlsInfo } from '@anyevent/core/backend';
import { afterPoll, realTimers } from '../host/timers.js';
import { NOTHING } from '../streams/chunks.js';
import { NetStream } from '../streams/net-stream.js';
import { OWNER, type Owned } from '../streams/node-stream.js';
import { takeReset } from '../streams/reset.js';
import { SocketStream } from '../streams/socket-stream.js';
import { acceptTls } from './accept.js';
import { connectTls } from './connect.js';
import { endedEarly, explain } from './failure.js';
import { type DirectHook, type HandshakeEvents, IS_NODE } from './handshake.js';

type Request = Parameters<DirectHook>[0];
type Events = Parameters<DirectHook>[1];

/** Whether `directTls` takes this kind of stream. */
export function suitsDirectTls(stream: unknown): boolean {
  // Only TCP has a way to tell that a write of Node's own has failed: see `checkConnection`.
  return IS_NODE && stream instanceof SocketStream && 'port' in (stream.remoteAddress ?? {});
}

/** Puts node:tls straight on a TCP socket. */
export const directTls: DirectHook = (request, events) => {
  const stream = request.stream as SocketStream;
  return suitsDirectTls(stream) && stream.canSurrender ? new SecureStream(stream, request, events) : undefined;
};

/** The plain text of a TLSSocket. It has that socket only once the peer has passed, so until then nothing moves. */
class SecureStream extends NetStream {
  private readonly below: SocketStream;
  private readonly wire: Socket;
  private readonly events: Events;
  private stage: 'handshake' | 'verdict' | 'open' | 'failed' = 'handshake';
  /** What went wrong during the wait for the verdict. It comes after the bytes that arrived before it. */
  private heldError: unknown = undefined;
  /** From `shutdown` until close_notify has left, or never will. */
  private isEnding = false;
  private reset: Error | undefined = undefined;

  constructor(below: SocketStream, { role, options, peerName, unread }: Request, events: Events) {
    super(below.loop, undefined, undefined);
    this.below = below;
    this.events = events;
    const failed = (error: unknown): void => this.failed(error);
    const ended = (): void => failed(endedEarly(this.label));
    this.wire = below.surrender(this, unread).on('error', failed).on('end', ended);
    // The TLSSocket inherits this. A server's would otherwise wait for ever after an end in the handshake.
    this.wire.allowHalfOpen = false;
    const outcome: HandshakeEvents = { secure: (socket, info) => this.judge(socket, info), failed };
    try {
      if (role === 'accept') acceptTls(this.wire, options, outcome);
      else connectTls(this.wire, options, peerName, outcome);
    } catch (error) {
      failed(error);
    }
  }

  override get localAddress(): Address | undefined {
    return this.below.localAddress;
  }

  override get remoteAddress(): Address | undefined {
    return this.below.remoteAddress;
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
    this.below.configure(options);
  }

  protected override sendEnd(): void {
    this.isEnding = true;
    if (this.stage === 'open') this.sendCloseNotify();
  }

  protected override release(linger: number): void {
    if (this.stage !== 'open') this.isEnding = false;
    super.release(linger);
    this.below.close(linger);
  }

  protected override dispose(): void {
    super.dispose();
    this.wire.destroy();
  }

  protected override failWrites(error: unknown): void {
    this.isEnding = false;
    super.failWrites(error);
  }

  /** Node answers a write at its next immediate, even one that has left at once. */
  protected override inputEnded(): void {
    if (this.holdsTaken) realTimers.soon(() => this.reportEnd());
    else this.reportEnd();
  }

  /** Node leaves a socket open after a bad record. */
  protected override sideGone(socket: TLSSocket, error: unknown): void {
    super.sideGone(socket, error && explain(this.label, error));
    socket.destroy();
  }

  private judge(socket: TLSSocket, info: TlsInfo): void {
    if (this.closed || this.stage !== 'handshake') return;
    this.stage = 'verdict';
    socket.allowHalfOpen = true;
    this.lookForReset();
    realTimers.soon(() => this.checkConnection(socket));
    this.events.secure(info, { resolve: () => this.admit(socket), reject: (error) => this.refuse(error) });
  }

  private admit(socket: TLSSocket): void {
    if (this.closed) return;
    this.stage = 'open';
    socket.destroy = SecureStream.destroy;
    this.adoptSocket(socket);
    if (socket.readableEnded) this.inputEnded();
    if (this.heldError) this.sideGone(socket, this.heldError);
    else if (this.isEnding) this.sendCloseNotify();
    this.changed();
  }

  /** Once the stream is open, it hears of errors from the socket. */
  private failed(cause: unknown): void {
    if (this.stage === 'verdict') this.heldError ??= cause;
    if (this.stage !== 'handshake' || this.closed) return;
    const error = explain(this.label, cause);
    this.refuse(error);
    this.events.failed(error);
  }

  private refuse(error: unknown): void {
    this.stage = 'failed';
    this.fail(error);
    this.dispose();
  }

  /** A reset can look like an end. But EPIPE says that the peer had ended first, as it does after close_notify. */
  private reportEnd(): void {
    this.lookForReset();
    const cut: NodeJS.ErrnoException | undefined = this.reset ?? this.breakage;
    if (cut && cut.code !== 'EPIPE') this.failReads(cut);
    else this.receiveEnd();
  }

  /** Also ahead of each message of Node's own: the system reports a reset once, and Node would drop that report. */
  private lookForReset(): void {
    if (!this.holdsTaken) this.reset ??= takeReset(this.wire);
  }

  /**
   * If Node cannot write the last message of the handshake, it tells nobody, and never answers a later write. That takes
   * a reset, after which the system has forgotten the peer.
   */
  private checkConnection(socket: TLSSocket): void {
    if (socket.destroyed || socket.remoteAddress !== undefined) return;
    // The peer's last words may be in the kernel still.
    afterPoll(() => {
      this.failWrites(new AnyEventError('ECONNRESET', `${this.label} has reset the connection`));
      this.settle();
    });
  }

  /**
   * Node drops close_notify if a message of its own is still being written, so a write goes first, and waits for that.
   * An empty one makes Node read too, which must not happen inside one of Node's events.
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
        this.lookForReset();
        if (socket.bytesWritten === 0) this.transmit(NOTHING);
        socket.end(finished);
      } catch {
        // It has failed the write side.
      }
    });
  }

  /** Where a TCP socket calls back with the error of a write that failed at once, a TLSSocket destroys itself. */
  private static readonly destroy = function (this: TLSSocket, error?: NodeJS.ErrnoException): TLSSocket {
    const stream = (this as Owned<TLSSocket>)[OWNER] as SecureStream;
    if (error?.syscall !== 'write' || stream.breakage || !this.readable) {
      return Object.getPrototypeOf(this).destroy.call(this, error);
    }
    stream.writeEnded(error);
    return this;
  };
}
