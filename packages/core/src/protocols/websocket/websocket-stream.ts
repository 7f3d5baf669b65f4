import type { Bytes, InetAddress, Loop, MessageLink, MessageListener, SocketOptions } from '../../runtime/index.js';
import { AnyEventError, Stream, toBytes } from '../../runtime/index.js';
import { Backlog } from './backlog.js';
import { closeAsTooBig, NORMAL } from './close-codes.js';
import { endedAbruptly, tooMuchUnread, webSocketCloseError } from './errors.js';
import { DEFAULT_MAX_UNREAD } from './settings.js';

/** The size of the longest message written. It bounds what a link buffers, and how coarsely progress is seen. */
const BLOCK_SIZE = 64 * 1024;

/** A WebSocket as a byte stream. It writes binary messages, and reads the payload of every message. */
export class WebSocketStream extends Stream implements MessageListener {
  private readonly link: MessageLink;
  /** In 'closing', only this side has sent its close frame. */
  private phase: 'open' | 'closing' | 'peerClosed' | 'ended' = 'open';
  /** Whether the link had unsent messages at its last report. Its count can also fall because they were dropped. */
  private isBuffering = false;
  /** Exists while the reader is behind, if the link cannot pause. */
  private backlog: Backlog | undefined = undefined;

  constructor(loop: Loop, link: MessageLink) {
    super(loop);
    this.link = link;
    link.listener = this;
  }

  get kind(): 'socket' {
    return 'socket';
  }

  override get localAddress(): InetAddress | undefined {
    return this.link.localAddress;
  }

  override get remoteAddress(): InetAddress | undefined {
    return this.link.remoteAddress;
  }

  override get sending(): boolean {
    return this.holdsTaken || super.sending;
  }

  override configure(options: SocketOptions): void {
    if (this.phase !== 'ended') this.link.configure?.(options);
  }

  message(message: string | Bytes): void {
    const bytes = toBytes(message) as Bytes;
    if (this.backlog) this.addToBacklog(this.backlog, bytes);
    else if (!this.receive(bytes, true)) this.pause();
  }

  payload(bytes: Bytes): void {
    if (this.backlog) this.addToBacklog(this.backlog, bytes);
    else if (!this.receiveLent(bytes)) this.pause();
  }

  heard(): void {}

  sent(): void {
    if (this.phase === 'ended') return;
    this.isBuffering = this.link.buffered > 0;
    this.setSending(this.isBuffering || this.link.isClosePending === true);
    if (this.isBuffering) this.changed();
  }

  writeFailed(cause: unknown): void {
    this.failWrites(endedEarly(cause));
  }

  readFailed(error: unknown): void {
    this.endInput(error);
  }

  closing(code: number, reason: string): void {
    if (this.phase === 'ended') return;
    this.phase = 'peerClosed';
    this.endInput(webSocketCloseError(code, reason));
  }

  ended(error?: unknown): void {
    if (this.phase !== 'peerClosed') this.endInput(error ?? endedAbruptly());
    if (this.holdsTaken) this.failWrites(endedEarly());
    this.phase = 'ended';
    this.setSending(false);
  }

  protected get hasRoom(): boolean {
    return !this.isBuffering || this.phase === 'ended' || this.link.buffered < (this.link.sendWindow ?? 0);
  }

  protected override get holdsTaken(): boolean {
    return this.phase !== 'ended' && (this.isBuffering || this.link.hasUnconfirmedSend === true);
  }

  protected override resume(): void {
    this.flushBacklog();
    if (this.phase !== 'ended') this.link.resume?.();
  }

  protected send(bytes: Uint8Array): number {
    if (this.phase !== 'open') {
      const error = new AnyEventError('EPIPE', 'the peer has closed the WebSocket');
      this.failWrites(error);
      throw error;
    }
    const message = bytes.length > BLOCK_SIZE ? bytes.subarray(0, BLOCK_SIZE) : bytes;
    this.link.send(message);
    if (this.link.buffered > 0) this.sent();
    return message.length;
  }

  /** The close frame queues behind the messages. Input continues until the peer answers it. */
  protected sendEnd(): void {
    if (this.phase !== 'open') return;
    this.phase = 'closing';
    this.link.close(NORMAL, '');
    this.sent();
  }

  /** Reads on until the peer closes too. Input to a closed socket resets the connection, which drops unread output. */
  protected release(linger: number): void {
    this.sendEnd();
    this.resume();
    if (this.phase !== 'ended') this.link.linger?.(linger);
  }

  private pause(): void {
    if (!this.link.pause) this.backlog = new Backlog();
    else if (this.phase !== 'ended') this.link.pause();
  }

  private addToBacklog(backlog: Backlog, bytes: Uint8Array): void {
    const limit = this.link.maxUnread ?? DEFAULT_MAX_UNREAD;
    if (this.unread + backlog.size >= limit) {
      this.endInput(tooMuchUnread(limit));
      if (this.phase !== 'open') return;
      this.phase = 'closing';
      closeAsTooBig(this.link);
    } else if (!backlog.add(bytes)) {
      this.receive(backlog.take());
      this.receive(bytes.slice());
    }
  }

  private flushBacklog(): void {
    const { backlog } = this;
    this.backlog = undefined;
    if (backlog) this.receive(backlog.take());
  }

  private endInput(error: unknown): void {
    this.flushBacklog();
    if (error) this.fail(error);
    else this.receiveEnd();
  }
}

function endedEarly(cause?: unknown): AnyEventError {
  return new AnyEventError('EPIPE', 'the WebSocket ended before all was sent', { cause });
}
