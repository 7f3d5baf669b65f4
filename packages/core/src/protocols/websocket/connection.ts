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
import { NO_CODE, NO_FRAME, TOO_BIG } from './close-codes.js';
import { Heartbeat } from './heartbeat.js';
import { Inbox, type InboxListener, type Message } from './inbox.js';
import { HIGH_WATER } from './settings.js';

/** How long, in ms, a closing socket may go without progress. Cutting it sooner could cost a slow peer its last messages. */
const LINGER = 30_000;
/** The same, if all that was ever sent fits the peer's receive buffer, and so has arrived. */
const COURTESY = 3000;
const DEFAULT_MAX_UNREAD = 64 * 1024 * 1024;
/** What a kept message costs besides its size, so that a flood of tiny ones meets the limit too. */
const MESSAGE_COST = 64;

/** The work behind `closed`, which nobody can cancel. */
export const THE_END: Source = { describeWork: () => 'the end of a WebSocket' };

export interface Closure {
  code: number;
  reason: string;
  error?: AnyEventError | undefined;
}

/**
 * The life of one WebSocket: open; closing, from the first close frame, sent or received; and ended. It keeps the process
 * alive while somebody reads it or waits for its end, while it has bytes unsent, and while it closes.
 */
export class WebSocketConnection extends BaseWatcher implements MessageListener, InboxListener {
  readonly link: MessageLink;
  readonly inbox: Inbox;
  /** For the server that accepted it. */
  onEnd: ((connection: WebSocketConnection) => void) | undefined = undefined;
  private readonly settings: MessageSettings;
  private readonly heartbeat: Heartbeat | undefined;
  private readonly closure = new FutureImpl<Closure>(THE_END);
  /** Why it was cut, or why a message did not get through. */
  private error: AnyEventError | undefined = undefined;
  private hasLostOutput = false;
  private isEndAwaited = false;
  private frame: Closure | undefined = undefined;
  /** False while our own close frame waits behind messages. If the connection ends then, it was cut. */
  private hasFramePassed = false;
  private lingering: TimeoutWatcher | undefined = undefined;
  private isPaused = false;
  /** As the link last said. */
  private unsent = 0;
  private sentEver = 0;
  private draining: WaitQueue<void> | undefined = undefined;

  constructor(loop: Loop, link: MessageLink, settings: MessageSettings) {
    super(loop);
    this.link = link;
    this.settings = settings;
    this.inbox = new Inbox(loop, this);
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
    return this.active ? this.link.buffered : 0;
  }

  /** Whether `error` only says that this socket has ended. */
  gave(error: unknown): boolean {
    return error !== undefined && (error === this.error || error === this.frame?.error);
  }

  send(message: string | Uint8Array): boolean {
    if (!this.isOpen) {
      this.hasLostOutput = true;
      return false;
    }
    this.link.send(message);
    if (!this.active) return false;
    this.sentEver += message.length;
    this.unsent = this.link.buffered;
    if (this.unsent === 0) return true;
    const { maxWriteBuffer } = this.settings;
    if (this.unsent > maxWriteBuffer) {
      this.cut(new AnyEventError('ENOSPC', `over ${countBytes(maxWriteBuffer)} are unsent to ${this.label}`));
      return false;
    }
    this.ref();
    return this.unsent <= HIGH_WATER;
  }

  drained(signal: AbortSignal | undefined): Future<void> {
    if (signal?.aborted) return FutureImpl.aborted(signal.reason);
    // Also after a `send` that came too late, or a loop of the two would spin for ever.
    if (this.hasLostOutput) return FutureImpl.failed(this.lossError());
    if (this.writeBuffered === 0) return FutureImpl.of(undefined);
    this.draining ??= new WaitQueue('a WebSocket to send what it holds');
    return this.draining.join(undefined, signal);
  }

  /** Throws, and changes nothing, if the backend cannot send this code. */
  close(code: number, reason: string, error?: AnyEventError): void {
    if (!this.isOpen) return;
    this.frame = { code, reason, ...(error && { error }) };
    this.hasFramePassed = this.link.buffered === 0;
    try {
      this.link.close(code, reason);
    } catch (refusal) {
      this.frame = undefined;
      throw refusal;
    }
    this.beginClosing();
  }

  destroy(): void {
    if (this.active) this.cut(new AnyEventError('ECANCELED', 'the WebSocket was destroyed'));
  }

  override abandon(): void {
    this.inbox.setReader(undefined);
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
    if (!link.pause && inbox.size + inbox.count * MESSAGE_COST > maxUnread) {
      this.refuse(
        new AnyEventError('ENOSPC', `over ${maxUnread} bytes are unread, and this backend cannot pause a peer`),
      );
      return;
    }
    this.heartbeat?.heard();
    inbox.add(message);
    if (inbox.size <= HIGH_WATER || this.isPaused || !link.pause || !this.isOpen) return;
    this.isPaused = true;
    this.heartbeat?.rest();
    link.pause();
  }

  heard(): void {
    this.heartbeat?.heard();
  }

  sent(): void {
    if (!this.active) return;
    // A ping would wait behind that much, but a peer that takes it is alive.
    if (this.unsent > HIGH_WATER) this.heartbeat?.heard();
    this.unsent = this.link.buffered;
    this.lingering?.restart(this.lingerTime);
    if (this.unsent > 0) return;
    if (this.frame) this.hasFramePassed = true;
    for (let waiter = this.draining?.shift(); waiter; waiter = this.draining?.shift()) waiter.resolve();
    this.updateRef();
  }

  closing(code: number, reason: string): void {
    if (!this.active) return;
    this.hasFramePassed = true;
    if (this.frame) return;
    this.frame = { code, reason };
    this.beginClosing();
  }

  ended(error?: unknown): void {
    if (!this.active) return;
    if (this.frame && this.hasFramePassed) this.end(this.frame);
    else
      this.end({ code: NO_FRAME, reason: '', error: error === undefined ? endedAbruptly() : toAnyEventError(error) });
  }

  inboxChanged(): void {
    if (this.isPaused && this.inbox.size <= HIGH_WATER) this.resume();
    this.updateRef();
  }

  protected override detach(): void {
    super.detach();
    this.heartbeat?.rest();
    this.lingering?.stop();
    this.onEnd?.(this);
  }

  protected describe(): [string, string] {
    return ['websocket', `${this.frame ? 'closing' : 'open'}, with ${this.label}`];
  }

  private get isOpen(): boolean {
    return this.active && !this.frame;
  }

  private get lingerTime(): number {
    return this.sentEver > HIGH_WATER ? LINGER : COURTESY;
  }

  private startHeartbeat(period: number): Heartbeat {
    const giveUp = (): void => this.cut(new AnyEventError('ETIMEDOUT', `no answer to a ping came within ${period} ms`));
    return new Heartbeat(this.loop, period, () => this.link.ping?.(), giveUp);
  }

  private resume(): void {
    this.isPaused = false;
    if (this.isOpen) this.heartbeat?.wake();
    if (this.active) this.link.resume?.();
  }

  /** Closes because too much has come. A browser cannot send that code. */
  private refuse(error?: AnyEventError): void {
    try {
      this.close(TOO_BIG, '', error);
    } catch {
      this.close(NO_CODE, '', error);
      if (this.frame) this.frame.code = TOO_BIG;
    }
  }

  /** Later messages are dropped, so input can flow again: the peer's answer is behind them. */
  private beginClosing(): void {
    if (!this.active) return;
    const giveUp = (): void => this.cut(new AnyEventError('ETIMEDOUT', 'the peer took no more bytes'));
    this.lingering = new TimeoutWatcher(this.loop, this.lingerTime, giveUp).start();
    this.heartbeat?.rest();
    if (this.isPaused) this.resume();
    this.inbox.finish(this.frame?.error);
    this.ref();
  }

  private cut(error: AnyEventError): void {
    this.ended(error);
    this.link.destroy();
  }

  private end(closure: Closure): void {
    this.error = closure.error ?? this.error;
    this.hasLostOutput ||= closure.error !== undefined || this.unsent > 0;
    this.stop();
    this.inbox.finish(closure.error);
    for (let waiter = this.draining?.shift(); waiter; waiter = this.draining?.shift()) waiter.reject(this.lossError());
    // Its callbacks come next turn, after a standing reader has had what is kept.
    this.loop.post({ run: () => this.closure.resolve(closure) });
  }

  private lossError(): AnyEventError {
    this.error ??= new AnyEventError('EPIPE', 'the WebSocket closed before all was sent');
    return this.error;
  }

  private updateRef(): void {
    if (this.inbox.isWanted || this.isEndAwaited || this.frame || this.unsent > 0) this.ref();
    else this.unref();
  }
}

function endedAbruptly(): AnyEventError {
  return new AnyEventError('ECONNRESET', 'the WebSocket ended without a close frame');
}
