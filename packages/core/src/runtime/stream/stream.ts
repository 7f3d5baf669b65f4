import type { Address, SocketOptions } from '../base/address.js';
import { checkBytes, wrongType } from '../base/arguments.js';
import { type Bytes, concat } from '../base/bytes.js';
import { AnyEventError, toAnyEventError } from '../base/errors.js';
import { addBrand, hasBrand, sharedSymbol } from '../base/shared.js';
import type { Loop } from '../loop/loop.js';
import type { Watcher } from '../loop/watcher.js';
import type { ByteStream } from './byte-stream.js';
import { type Delivery, type DeliveryListener, DeliveryTracker } from './delivery.js';
import { IoWatcher, type Poll } from './io-watcher.js';
import { anyReady, hasReaders, snapshot, type Watchers, withoutWatcher, withWatcher } from './watcher-list.js';

const BRAND = sharedSymbol('stream');
const READ_AHEAD = 64 * 1024;
const DEFAULT_LINGER = 30_000;

/**
 * The base class of every ByteStream. It buffers input, tracks written bytes, and runs level-triggered watchers. A
 * backend implements the output hooks, and reports events through `receive`, `receiveEnd`, `fail` and `changed`.
 */
export abstract class Stream implements ByteStream {
  /** The loop on which the stream's watchers run. */
  readonly loop: Loop;
  /** The name that was connected to, for TLS to check. Core sets it. */
  hostName: string | undefined = undefined;

  #watchers: Watchers = undefined;
  /** The received and unread bytes, which are usually one chunk. */
  #inbox: Bytes | Bytes[] | undefined = undefined;
  #inboxSize = 0;
  /** Whether the inbox is memory that the backend will reuse. */
  #inboxIsLent = false;
  #readEnd: 'eof' | AnyEventError | undefined = undefined;
  #writeEnd: 'shutdown' | AnyEventError | undefined = undefined;
  /** This exists only while bytes are unsent, or after a loss, so that an idle stream stays small. */
  #tracker: DeliveryTracker | undefined = undefined;
  #deliveryListener: DeliveryListener | undefined = undefined;
  #flowing = false;
  #queued = false;
  #isClosed = false;

  /** Creates an open stream on `loop`. */
  constructor(loop: Loop) {
    this.loop = loop;
  }

  /**
   * 'socket' if closing the stream with unread input can lose output, and 'memory' if only the loop itself can make it
   * ready.
   */
  abstract get kind(): 'socket' | 'pipe' | 'memory';

  /** Whether `send` would accept a byte. Call `changed` when this becomes true. */
  protected abstract get hasRoom(): boolean;

  /** Accepts some of `bytes`, at least one, and returns how many. The caller may reuse the memory afterwards. */
  protected abstract send(bytes: Uint8Array): number;

  /** Half-closes the stream after the accepted bytes. Core calls this at most once. */
  protected abstract sendEnd(): void;

  /**
   * Frees the stream. Accepted bytes are still sent, unless `linger` ms pass without progress. Core calls this once.
   */
  protected abstract release(linger: number): void;

  /**
   * Starts taking input. Core calls this at the first read or watcher, and again after each time that `receive`
   * returned false.
   */
  protected resume(): void {}

  /**
   * Stops taking input until the next `resume`. It is called when the last read watcher stops. Implement it only for
   * input that other programs share, such as a terminal: a stream without it reads ahead, which is faster.
   */
  protected suspendInput?(): void;

  /**
   * Whether output is still inside this process. Set it with `setSending`, or override it and call `changed` when it
   * ends.
   */
  get sending(): boolean {
    return this.#tracker?.holding ?? false;
  }

  /** Sets `sending`, and keeps the process alive while it is true. If the output was lost, call `failWrites` first. */
  protected setSending(sending: boolean): void {
    if (sending) {
      this.#ensureTracker().hold(this.loop);
    } else {
      this.#tracker?.release();
      this.changed();
    }
  }

  /** @internal This stays accurate after `close`. */
  get delivery(): Delivery {
    return this.#tracker?.delivery ?? 'sent';
  }

  /** @internal Sets the one listener that is told whenever `delivery` settles. */
  followDelivery(listener: DeliveryListener | undefined): void {
    this.#deliveryListener = listener;
  }

  /**
   * Whether accepted bytes are still inside the process. Override this if `sending` also counts the stream's own
   * output.
   */
  protected get holdsTaken(): boolean {
    return this.sending;
  }

  /** Like `send`, but the stream may keep using `bytes` instead of copying them, for as long as it is `borrowing`. */
  protected sendBorrowed(bytes: Uint8Array): number {
    return this.send(bytes);
  }

  /** Whether the stream still uses bytes that it was lent. Override this together with `sendBorrowed`. */
  get borrowing(): boolean {
    return false;
  }

  /** Sends all of a short text as UTF-8, if the backend can do that faster than core. Otherwise it returns false. */
  protected sendText(_text: string): boolean {
    return false;
  }

  /** Applies the options that are set. */
  configure(_options: SocketOptions): void {}

  /** The address of this end. It is undefined unless a subclass overrides it. */
  get localAddress(): Address | undefined {
    return undefined;
  }

  /** The address of the peer. It is undefined unless a subclass overrides it. */
  get remoteAddress(): Address | undefined {
    return undefined;
  }

  /** Whether the stream has been closed. */
  get closed(): boolean {
    return this.#isClosed;
  }

  /** Bytes received and not yet read. */
  get unread(): number {
    return this.#inboxSize;
  }

  read(): Bytes | 'again' | 'eof' {
    const inbox = this.#inbox;
    if (inbox === undefined) {
      if (this.#isClosed) throw closedError();
      if (this.#readEnd === undefined) this.#demand();
      else if (this.#readEnd !== 'eof') throw this.#readEnd;
      return this.#readEnd === 'eof' && this.#inbox === undefined ? 'eof' : 'again';
    }
    const chunk = Array.isArray(inbox) ? this.takeChunks(inbox) : this.#inboxIsLent ? new Uint8Array(inbox) : inbox;
    this.#took(chunk);
    return chunk;
  }

  /** @internal Like `read`, but without copying lent bytes. They are valid until the watcher returns. */
  readLent(): Bytes | undefined {
    const chunk = this.#inboxIsLent ? (this.#inbox as Bytes) : undefined;
    if (chunk) this.#took(chunk);
    return chunk;
  }

  /** @internal Puts bytes that were read back before the unread ones. The stream owns them from now on. */
  unshift(bytes: Bytes): void {
    const inbox = this.#inboxIsLent ? new Uint8Array(this.#inbox as Bytes) : this.#inbox;
    this.#inboxIsLent = false;
    this.#inbox = inbox === undefined ? bytes : [bytes].concat(inbox);
    this.#inboxSize += bytes.length;
    this.changed();
  }

  write(bytes: Uint8Array): number {
    checkBytes('bytes', bytes);
    return this.#accepts(bytes) ? this.#counted(this.send(bytes)) : 0;
  }

  /** Like `write`, but saves a copy. The caller must leave `bytes` unchanged while the stream is `borrowing`. */
  lend(bytes: Uint8Array): number {
    return this.#accepts(bytes) ? this.#counted(this.sendBorrowed(bytes)) : 0;
  }

  /** @internal Writes all of `text`, or returns false. */
  writeText(text: string): boolean {
    return this.#accepts(text) && this.#counted(this.sendText(text));
  }

  shutdown(): void {
    if (this.#isClosed || this.#writeEnd !== undefined) return;
    this.#writeEnd = 'shutdown';
    this.sendEnd();
    this.changed();
  }

  /** Closes the stream. Accepted bytes are dropped if they make no progress for `linger` ms. */
  close(linger?: number): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#inboxIsLent = false;
    this.#inbox = undefined;
    this.#inboxSize = 0;
    for (const watcher of snapshot(this.#watchers)) watcher.orphan();
    this.release(typeof linger === 'number' ? linger : DEFAULT_LINGER);
  }

  /** Closes the stream. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Starts an io watcher, for a backend that builds on another backend's streams. */
  watch(poll: Poll, callback: (watcher: Watcher) => void): Watcher {
    return new IoWatcher(this, poll, callback).start();
  }

  /** Whether a watcher of this kind would fire now. */
  isReady(poll: Poll): boolean {
    if (poll === 'r') return this.#inbox !== undefined || this.#readEnd !== undefined;
    if (poll === 'w') return this.#writeEnd !== undefined || this.hasRoom;
    return !this.sending || this.writeError !== undefined;
  }

  /**
   * Adds bytes to the inbox, which owns them from now on. If this returns false, deliver as little as you can until
   * `resume`. Pass `atOnce` only directly from an I/O event, with no user code on the stack: the watchers then run
   * inside this call.
   */
  protected receive(bytes: Bytes, atOnce = false): boolean {
    if (this.#isClosed || this.#readEnd !== undefined || bytes.length === 0) return true;
    if (this.#inbox === undefined) this.#inbox = bytes;
    else if (Array.isArray(this.#inbox)) this.#inbox.push(bytes);
    else this.#inbox = [this.#inbox, bytes];
    this.#inboxSize += bytes.length;
    if (!(atOnce && !this.#queued && anyReady(this.#watchers, this) && this.loop.runNow(this))) this.changed();
    if (this.#inboxSize < READ_AHEAD) return true;
    this.#flowing = false;
    return false;
  }

  /**
   * Like `receive(bytes, true)`, for memory that the backend reuses after this call. The bytes are copied only if
   * necessary, so a Handle that reads text from them allocates nothing.
   */
  protected receiveLent(bytes: Bytes): boolean {
    if (this.#inbox !== undefined || this.#isClosed || this.#readEnd !== undefined)
      return this.receive(new Uint8Array(bytes));
    this.#inboxIsLent = bytes.length > 0;
    const wantsMore = this.receive(bytes, true);
    if (this.#inboxIsLent) this.#inbox = new Uint8Array(bytes);
    this.#inboxIsLent = false;
    return wantsMore;
  }

  /** Reports the end of input. */
  protected receiveEnd(): void {
    this.#readEnd ??= 'eof';
    this.changed();
  }

  /**
   * Reports that the stream is broken. Writes throw at once. Reads throw once the inbox is empty, unless the input had
   * ended.
   */
  protected fail(error: unknown): void {
    const failure = toAnyEventError(error);
    this.failWrites(failure);
    this.failReads(failure);
  }

  /** Reports that only the read side is broken. */
  protected failReads(error: unknown): void {
    this.#readEnd ??= toAnyEventError(error);
    this.changed();
  }

  /**
   * Reports that only the write side is broken. The bytes that were still `sending` count as lost, even after
   * `release`.
   */
  protected failWrites(error: unknown): void {
    if (!this.writeError) this.#writeEnd = toAnyEventError(error);
    this.#settle(this.writeError);
    this.changed();
  }

  /** Tells the watchers that `hasRoom` or `sending` may have changed. */
  protected changed(): void {
    if (this.#tracker?.delivery === 'sending' && !this.holdsTaken) this.#settle(undefined);
    if (this.#tracker?.isIdle) this.#tracker = undefined;
    if (this.#queued || !anyReady(this.#watchers, this)) return;
    this.#queued = true;
    this.loop.markReady(this);
  }

  /** The error that writes fail with, if any. */
  get writeError(): AnyEventError | undefined {
    return this.#writeEnd === 'shutdown' ? undefined : this.#writeEnd;
  }

  /** The stream's name in messages. */
  get label(): string {
    const peer = this.remoteAddress;
    if (!peer) return this.kind === 'memory' ? 'an in-memory stream' : `a ${this.kind}`;
    if ('path' in peer) return peer.path || 'a Unix socket';
    return peer.host.includes(':') ? `[${peer.host}]:${peer.port}` : `${peer.host}:${peer.port}`;
  }

  /** @internal */
  addWatcher(watcher: IoWatcher): void {
    this.#watchers = withWatcher(this.#watchers, watcher);
    if (watcher.poll === 'r' && this.#inbox === undefined) this.#demand();
    this.changed();
  }

  /** @internal */
  removeWatcher(watcher: IoWatcher): void {
    this.#watchers = withoutWatcher(this.#watchers, watcher);
    if (watcher.poll !== 'r' || this.#wantsReadAhead || this.#isClosed) return;
    this.#flowing = false;
    this.suspendInput?.();
  }

  /**
   * Runs the watchers. Only the loop calls this. A stream that is still ready is queued again, which makes it
   * level-triggered.
   */
  run(): void {
    this.#queued = true;
    this.#watchers?.fire();
    this.#queued = false;
    this.changed();
  }

  /** @internal Undoes the end of input. TLS needs this, because plain text may follow its end. */
  protected reopenInput(): void {
    if (this.#readEnd === 'eof') this.#readEnd = undefined;
    // The read that emptied a full inbox did not resume the input, because the input had ended by then.
    this.#demand();
  }

  /** @internal Removes and returns what one `read` delivers from a list of chunks. */
  protected takeChunks(chunks: Bytes[]): Bytes {
    return concat(chunks.splice(0));
  }

  /**
   * Counts accepted bytes as unsent if the stream is `sending`, or as lost if writes have failed. Core calls this after
   * each `send`. Call it yourself only if bytes that seemed to be sent turn out not to be.
   */
  protected countTaken(): void {
    const { writeError } = this;
    if (!(writeError || this.holdsTaken)) return;
    this.#ensureTracker().open();
    if (writeError) this.#settle(writeError);
  }

  #settle(loss: AnyEventError | undefined): void {
    if (this.#tracker?.settle(loss)) this.#deliveryListener?.settled(loss);
  }

  #counted<Taken extends number | boolean>(taken: Taken): Taken {
    if (taken) this.countTaken();
    return taken;
  }

  #ensureTracker(): DeliveryTracker {
    this.#tracker ??= new DeliveryTracker();
    return this.#tracker;
  }

  #took(chunk: Bytes): void {
    this.#inboxIsLent = false;
    this.#inboxSize -= chunk.length;
    if (this.#inboxSize === 0) this.#inbox = undefined;
    if (this.#inboxSize < READ_AHEAD && this.#wantsReadAhead) this.#demand();
  }

  get #wantsReadAhead(): boolean {
    return this.suspendInput === undefined || hasReaders(this.#watchers);
  }

  #demand(): void {
    if (this.#flowing || this.#readEnd !== undefined) return;
    this.#flowing = true;
    this.resume();
  }

  #accepts(data: Uint8Array | string): boolean {
    if (this.#isClosed) throw closedError();
    if (this.#writeEnd === undefined) return data.length > 0 && this.hasRoom;
    throw this.writeError ?? new AnyEventError('EPIPE', 'cannot write after shutdown()');
  }
}
addBrand(Stream, BRAND);

export function closedError(): AnyEventError {
  return new AnyEventError('EBADF', 'the stream is closed');
}

export function isStream(value: unknown): value is Stream {
  return hasBrand(value, BRAND);
}

/** Throws a TypeError that names the argument, unless `value` is a stream of any copy of core. */
export function checkStream(name: string, value: unknown): asserts value is Stream {
  if (isStream(value)) return;
  throw wrongType(name, 'a ByteStream made by core or a backend (fromNodeStream converts a Duplex)', value);
}
