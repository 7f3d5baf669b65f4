import { realTimers } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type InetAddress,
  type Loop,
  log,
  type SocketOptions,
  Stream,
  webSocketCloseError,
} from '@anyevent/core/backend';
import { type PackedHost, type PeerAddress, unpackAddress } from '../peer-address.js';
import { Backlog } from './backlog.js';
import { GracefulClose } from './graceful-close.js';
import { cutError, NO_CLOSE_FRAME, SENT, type Socket, type SocketEvents } from './socket.js';

/** uWS cannot stop reading, so this bounds what waits for a stalled reader. It is also the longest message. */
export const MAX_UNREAD = 64 * 1024 * 1024;

/** The longest message written, which bounds what uWS has to buffer. */
const BLOCK_SIZE = 64 * 1024;
const NORMAL_CLOSURE = 1000;
const TOO_BIG = 1009;

let hasWarned = false;

/** A WebSocket of uWS, as a byte stream. */
export class UwsStream extends Stream implements SocketEvents {
  /** Undefined once it has closed: uWS throws at any later use. */
  private socket: Socket | undefined;
  private readonly local: InetAddress;
  /** Two fields, because an object for each of many idle sockets adds up. */
  private readonly remoteHost: PackedHost;
  private readonly remotePort: number;
  private bytesSent = 0;
  /** Set from a send until it is known whether the kernel took it: inside its callbacks, uWS says yes before it tries. */
  private unchecked = false;
  /** Set from a message until the next check. The answer to it, even from a promise job, is inside uWS's callback. */
  private mayBeCorked = false;
  /** Set while the inbox is full. */
  private backlog: Backlog | undefined = undefined;
  private gracefulClose: GracefulClose | undefined = undefined;

  constructor(loop: Loop, socket: Socket, local: InetAddress, remote: PeerAddress) {
    super(loop);
    this.socket = socket;
    this.local = local;
    this.remoteHost = remote.host;
    this.remotePort = remote.port;
  }

  get kind(): 'socket' {
    return 'socket';
  }

  override get localAddress(): InetAddress {
    return { ...this.local };
  }

  override get remoteAddress(): InetAddress | undefined {
    return unpackAddress(this.remoteHost, this.remotePort);
  }

  /** uWS has no keep-alive. That only warns, so that a program written for another backend still runs. */
  override configure({ keepAlive }: SocketOptions): void {
    if (!keepAlive || hasWarned) return;
    hasWarned = true;
    log.warn("keepAlive has no effect on a WebSocket of uWebSockets.js: use the Handle's timeout to find dead peers");
  }

  override get sending(): boolean {
    return this.unchecked || super.sending;
  }

  onMessage(message: ArrayBuffer): void {
    const bytes = new Uint8Array(message);
    this.checkSoon();
    this.mayBeCorked = true;
    if (this.backlog) this.holdBack(this.backlog, bytes);
    else if (!this.receiveLent(bytes)) this.backlog = new Backlog();
  }

  onDrain(): void {
    this.gracefulClose?.onProgress();
    if (this.socket?.getBufferedAmount() === 0) this.setSending(false);
  }

  onPong(payload: ArrayBuffer): void {
    this.gracefulClose?.onPong(payload);
  }

  onClose(status: number, reason: string): void {
    this.socket = undefined;
    // In the same batch as a message, a close frame takes the answer along, but a cut drops it.
    if (status !== NO_CLOSE_FRAME || !this.mayBeCorked) this.check();
    this.gracefulClose?.cancel();
    this.resume();
    const error = cutError(status, reason, MAX_UNREAD) ?? webSocketCloseError(status, reason);
    if (error) this.fail(error);
    else this.receiveEnd();
    if (this.sending) this.failWrites(closedByPeer());
    this.unchecked = false;
    this.setSending(false);
  }

  protected get hasRoom(): boolean {
    return !super.sending;
  }

  protected override resume(): void {
    const { backlog } = this;
    this.backlog = undefined;
    if (backlog) this.receive(backlog.take());
  }

  protected send(bytes: Uint8Array): number {
    const { socket } = this;
    if (!socket) {
      const error = closedByPeer();
      this.failWrites(error);
      throw error;
    }
    const message = bytes.length > BLOCK_SIZE ? bytes.subarray(0, BLOCK_SIZE) : bytes;
    if (socket.send(message, true) !== SENT && socket.getBufferedAmount() > 0) {
      this.setSending(true);
    } else {
      this.checkSoon();
      this.unchecked = true;
    }
    this.bytesSent += message.length;
    return message.length;
  }

  protected sendEnd(): void {
    if (this.socket) this.gracefulClose ??= new GracefulClose(this.socket, this.bytesSent, NORMAL_CLOSURE);
  }

  protected release(linger: number): void {
    this.backlog = undefined;
    this.sendEnd();
    if (this.socket) this.gracefulClose?.limit(linger);
  }

  private checkSoon(): void {
    if (this.unchecked || this.mayBeCorked) return;
    if (UwsStream.toCheck) {
      UwsStream.toCheck.push(this);
    } else {
      UwsStream.toCheck = [this];
      realTimers.soon(UwsStream.checkAll);
    }
  }

  private check(): void {
    this.mayBeCorked = false;
    if (!this.unchecked) return;
    this.unchecked = false;
    if (this.socket && this.socket.getBufferedAmount() > 0) this.setSending(true);
    this.changed();
  }

  /** One immediate serves all the streams that were busy since the last. */
  private static toCheck: UwsStream[] | undefined = undefined;

  private static checkAll(): void {
    const streams = UwsStream.toCheck as UwsStream[];
    UwsStream.toCheck = undefined;
    for (const stream of streams) stream.check();
  }

  private holdBack(backlog: Backlog, bytes: Uint8Array): void {
    if (this.unread + backlog.size + bytes.length > MAX_UNREAD) {
      this.resume();
      this.fail(new AnyEventError('ENOSPC', `over ${MAX_UNREAD} bytes are unread, and uWebSockets.js cannot pause`));
      this.socket?.end(TOO_BIG);
    } else if (!backlog.add(bytes)) {
      this.receive(backlog.take());
      this.receive(bytes.slice());
    }
  }
}

function closedByPeer(): AnyEventError {
  return new AnyEventError('EPIPE', 'the peer has closed the WebSocket');
}
