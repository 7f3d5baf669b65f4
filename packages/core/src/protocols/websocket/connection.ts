import { utf8Length } from '#host/text';
import { describeEndpoint } from '../../io/index.js';
import type { Loop, MessageLink, MessageListener, MessageSettings, Source } from '../../runtime/index.js';
import {
  AnyEventError,
  BaseWatcher,
  countBytes,
  type Future,
  FutureImpl,
  TimeoutWatcher,
  toAnyEventError,
  WaitQueue,
} from '../../runtime/index.js';
import { closeAsTooBig, NO_FRAME, TOO_BIG } from './close-codes.js';
import { endedAbruptly, tooMuchUnread } from './errors.js';
import { Heartbeat } from './heartbeat.js';
import { Inbox, type InboxListener, type Message } from './inbox.js';
import { Outbox, type OutboxListener, type OutgoingMessage } from './outbox.js';
import { DEFAULT_MAX_UNREAD, HIGH_WATER } from './settings.js';
import type { TopicSubscriber, Topics } from './topics.js';

/** How long, in ms, a closing socket may go without progress. A shorter time could cost a slow peer its last messages. */
const LINGER = 30_000;
/** The linger time if everything that was ever sent fits the peer's receive buffer, and so has arrived. */
const SHORT_LINGER = 3000;
/** The bytes counted for each unread message besides its size, so that a flood of tiny ones reaches the limit too. */
const MESSAGE_OVERHEAD = 64;

/** The work behind `closed`, which cannot be cancelled. */
export const CLOSED_SOURCE: Source = { describeWork: () => 'the end of a WebSocket' };

export interface Closure {
  code: number;
  reason: string;
  error?: AnyEventError | undefined;
}

/**
 * The state of one MessageSocket. It is open, then closing from the first close frame in either direction, and then ended.
 * It keeps the process alive while it is read, while `closed` is awaited, while it has unsent bytes, and while it closes.
 */
export class WebSocketConnection
  extends BaseWatcher
  implements MessageListener, InboxListener, OutboxListener, TopicSubscriber
{
  readonly link: MessageLink;
  readonly inbox: Inbox;
  /** Tells the server that accepted the socket of its end. */
  onEnd: ((connection: WebSocketConnection) => void) | undefined = undefined;
  /** The topics of the server that accepted the socket. */
  topics: Topics | undefined = undefined;
  private readonly outbox: Outbox;
  private readonly settings: MessageSettings;
  private readonly heartbeat: Heartbeat | undefined;
  private readonly closure = new FutureImpl<Closure>(CLOSED_SOURCE);
  /** Why the connection was aborted, or why a message was not sent. */
  private error: AnyEventError | undefined = undefined;
  private hasLostOutput = false;
  private isEndAwaited = false;
  private frame: Closure | undefined = undefined;
  /** False while our own close frame waits behind messages. If the connection ends then, it counts as aborted. */
  private isFrameDelivered = false;
  private lingerTimer: TimeoutWatcher | undefined = undefined;
  private isPaused = false;
  private drainWaiters: WaitQueue<void> | undefined = undefined;

  constructor(loop: Loop, link: MessageLink, settings: MessageSettings) {
    super(loop);
    this.link = link;
    this.settings = settings;
    this.inbox = new Inbox(loop, this);
    this.outbox = new Outbox(loop, link, this);
    this.heartbeat = settings.heartbeat > 0 ? this.startHeartbeat(settings.heartbeat) : undefined;
    link.listener = this;
    this.unref().start();
  }

  override get external(): boolean {
    return true;
  }

  get label(): string {
    const peer = this.link.remoteAddress;
    return peer ? describeEndpoint(peer) : 'its peer';
  }

  get closed(): Future<Closure> {
    this.isEndAwaited = true;
    this.updateRef();
    return this.closure;
  }

  get writeBuffered(): number {
    return this.active ? this.outbox.currentSize : 0;
  }

  get isOpen(): boolean {
    return this.active && !this.frame;
  }

  /** Returns whether `error` only says that this socket has ended. */
  isEndError(error: unknown): boolean {
    return error !== undefined && (error === this.error || error === this.frame?.error);
  }

  send(message: OutgoingMessage): boolean {
    if (!this.isOpen) {
      this.hasLostOutput = true;
      return false;
    }
    this.outbox.send(message);
    if (!this.hasRoom) this.flush();
    this.updateRef();
    return this.isOpen && this.outbox.size <= HIGH_WATER;
  }

  enqueue(message: OutgoingMessage, size: number): boolean {
    this.outbox.add(message, size);
    this.ref();
    return this.hasRoom;
  }

  flush(): void {
    this.outbox.flush();
    const { maxWriteBuffer } = this.settings;
    if (this.active && this.outbox.size > maxWriteBuffer)
      this.abort(new AnyEventError('ENOSPC', `over ${countBytes(maxWriteBuffer)} are unsent to ${this.label}`));
  }

  flushDue(): void {
    this.flush();
    this.checkDrained();
  }

  drained(signal: AbortSignal | undefined): Future<void> {
    if (signal?.aborted) return FutureImpl.aborted(signal.reason);
    // A `send` after the close counts too. Otherwise a loop of `send` and `drained` would spin for ever.
    if (this.hasLostOutput || this.outbox.hasDropped) return FutureImpl.failed(this.lossError());
    if (this.writeBuffered === 0) return FutureImpl.of(undefined);
    this.drainWaiters ??= new WaitQueue('a WebSocket to send what it holds');
    return this.drainWaiters.join(undefined, signal);
  }

  /** Throws, and changes nothing, if the backend cannot send this code. */
  close(code: number, reason: string): void {
    this.closeWith({ code, reason }, () => this.link.close(code, reason));
  }

  destroy(): void {
    this.outbox.flush();
    if (this.active) this.abort(new AnyEventError('ECANCELED', 'the WebSocket was destroyed'));
  }

  override abandon(): void {
    this.inbox.setReader(undefined);
    this.outbox.flush();
    this.stop();
    this.link.destroy();
  }

  message(message: Message): void {
    if (!this.isOpen) return;
    const { inbox, link } = this;
    const limit = this.settings.maxMessageSize;
    // A character of a string has three bytes at most.
    if (message.length * 3 > limit && (typeof message === 'string' ? utf8Length(message) : message.length) > limit) {
      this.refuse();
      return;
    }
    const maxUnread = link.maxUnread ?? DEFAULT_MAX_UNREAD;
    if (!link.pause && inbox.size + inbox.count * MESSAGE_OVERHEAD > maxUnread) {
      this.refuse(tooMuchUnread(maxUnread));
      return;
    }
    this.heartbeat?.heard();
    this.outbox.isReplying = true;
    inbox.add(message);
    this.outbox.isReplying = false;
    if (inbox.size <= HIGH_WATER || this.isPaused || !link.pause || !this.isOpen) return;
    this.isPaused = true;
    this.heartbeat?.stop();
    link.pause();
  }

  heard(): void {
    this.heartbeat?.heard();
  }

  sent(): void {
    if (!this.active) return;
    // A ping would wait behind a large backlog, but a peer that reads the backlog is alive.
    if (this.outbox.size > HIGH_WATER) this.heartbeat?.heard();
    this.outbox.update();
    this.lingerTimer?.restart(this.lingerTime);
    if (this.frame && this.outbox.size === 0) this.isFrameDelivered = true;
    this.checkDrained();
  }

  closing(code: number, reason: string): void {
    if (!this.active) return;
    this.isFrameDelivered = true;
    if (this.frame) return;
    this.frame = { code, reason };
    this.beginClosing();
  }

  ended(error?: unknown): void {
    if (!this.active) return;
    if (this.frame && this.isFrameDelivered) this.end(this.frame);
    else
      this.end({ code: NO_FRAME, reason: '', error: error === undefined ? endedAbruptly() : toAnyEventError(error) });
  }

  inboxChanged(): void {
    if (this.isPaused && this.inbox.size <= HIGH_WATER) this.resume();
    this.updateRef();
  }

  protected override detach(): void {
    super.detach();
    this.stopOutput();
    this.heartbeat?.stop();
    this.lingerTimer?.stop();
    this.onEnd?.(this);
  }

  protected describe(): [string, string] {
    return ['websocket', `${this.frame ? 'closing' : 'open'}, with ${this.label}`];
  }

  /** Whether the flush can wait. Otherwise it is done at once, so that the limits apply only to what the link buffers. */
  private get hasRoom(): boolean {
    return this.outbox.size <= Math.min(HIGH_WATER, this.settings.maxWriteBuffer);
  }

  private get lingerTime(): number {
    return this.outbox.bytesSent > HIGH_WATER ? LINGER : SHORT_LINGER;
  }

  private startHeartbeat(period: number): Heartbeat {
    const onTimeout = (): void =>
      this.abort(new AnyEventError('ETIMEDOUT', `no answer to a ping arrived within ${period} ms`));
    return new Heartbeat(this.loop, period, () => this.link.ping?.(), onTimeout);
  }

  private resume(): void {
    this.isPaused = false;
    if (this.isOpen) this.heartbeat?.restart();
    if (this.active) this.link.resume?.();
  }

  private refuse(error?: AnyEventError): void {
    this.closeWith({ code: TOO_BIG, reason: '', ...(error && { error }) }, () => closeAsTooBig(this.link));
  }

  private closeWith(frame: Closure, sendFrame: () => void): void {
    this.outbox.flush();
    if (!this.isOpen) return;
    this.frame = frame;
    this.isFrameDelivered = this.link.buffered === 0;
    try {
      sendFrame();
    } catch (refusal) {
      this.frame = undefined;
      throw refusal;
    }
    this.beginClosing();
  }

  /** Resumes reading, because the peer's close frame is behind any later messages, which are dropped. */
  private beginClosing(): void {
    if (!this.active) return;
    this.stopOutput();
    const onTimeout = (): void => this.abort(new AnyEventError('ETIMEDOUT', 'the peer took no more bytes'));
    this.lingerTimer = new TimeoutWatcher(this.loop, this.lingerTime, onTimeout).start();
    this.heartbeat?.stop();
    if (this.isPaused) this.resume();
    this.ref();
    this.inbox.finish(this.frame?.error);
  }

  private stopOutput(): void {
    this.topics?.unsubscribeAll(this);
    this.outbox.close();
  }

  private checkDrained(): void {
    if (this.outbox.size > 0) return;
    this.updateRef();
    // A coroutine resumes inside `resolve`, and may send and wait again.
    while (this.outbox.size === 0 && !this.outbox.hasDropped && this.drainWaiters?.size)
      this.drainWaiters.shift()?.resolve();
  }

  private abort(error: AnyEventError): void {
    this.ended(error);
    this.link.destroy();
  }

  private end(closure: Closure): void {
    this.error = closure.error ?? this.error;
    this.hasLostOutput ||= closure.error !== undefined || this.outbox.size > 0;
    this.stop();
    this.inbox.finish(closure.error);
    for (let waiter = this.drainWaiters?.shift(); waiter; waiter = this.drainWaiters?.shift()) {
      if (this.hasLostOutput || this.outbox.hasDropped) waiter.reject(this.lossError());
      else waiter.resolve();
    }
    // `closed` settles in the next turn, after a `readEach` callback has received the unread messages.
    this.loop.post({ run: () => this.closure.resolve(closure) });
  }

  private lossError(): AnyEventError {
    this.error ??= new AnyEventError('EPIPE', 'the WebSocket closed before all was sent');
    return this.error;
  }

  private updateRef(): void {
    if (this.inbox.isWanted || this.isEndAwaited || this.frame || this.outbox.size > 0) this.ref();
    else this.unref();
  }
}
