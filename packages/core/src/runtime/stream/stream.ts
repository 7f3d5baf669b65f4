import type { Address, SocketOptions } from '../base/address.js';
import { checkBytes, wrongType } from '../base/arguments.js';
import { type Bytes, concat } from '../base/bytes.js';
import { AnyEventError, toAnyEventError } from '../base/errors.js';
import { addBrand, hasBrand, sharedSymbol } from '../base/shared.js';
import type { Loop } from '../loop/loop.js';
import type { Watcher } from '../loop/watcher.js';
import type { ByteStream } from './byte-stream.js';
import { IoWatcher, type Poll } from './io-watcher.js';
import { type Delivery, type DeliveryListener, SendAccount } from './send-account.js';
import { WatcherList } from './watcher-list.js';

const BRAND = sharedSymbol('stream');
const READ_AHEAD = 64 * 1024;
const DEFAULT_LINGER = 30_000;

/**
 * The half of a ByteStream that all backends share: the inbox, the account of written bytes, and level-triggered
 * watchers. A backend supplies the outgoing hooks, and reports through `receive`, `receiveEnd`, `fail` and `changed`.
 */
export abstract class Stream implements ByteStream {
  readonly loop: Loop;
  /** The name that was connected to, for TLS to check. Core sets it. */
  hostName: string | undefined = undefined;

  readonly #watchers = new WatcherList();
  /** One chunk, as a rule. */
  #inbox: Bytes | Bytes[] | undefined = undefined;
  #inboxSize = 0;
  /** Whether the inbox is the backend's memory, which it has only lent. */
  #inboxIsLent = false;
  #readEnd: 'eof' | AnyEventError | undefined = undefined;
  #writeEnd: 'shutdown' | AnyEventError | undefined = undefined;
  /** Only while bytes wait inside the process, or after a loss. An idle stream has none. */
  #account: SendAccount | undefined = undefined;
  #follower: DeliveryListener | undefined = undefined;
  #flowing = false;
  #queued = false;
  #isClosed = false;

  constructor(loop: Loop) {
    this.loop = loop;
  }

  /** 'socket' if closing it with unread input can lose output; 'memory' if only the loop itself can make it ready. */
  abstract get kind(): 'socket' | 'pipe' | 'memory';

  /** Whether `send` would take a byte. Call `changed` when it turns true. */
  protected abstract get hasRoom(): boolean;

  /** Takes some of `bytes`, at least one, and returns how many. The caller may reuse them afterwards. */
  protected abstract send(bytes: Uint8Array): number;

  /** Half-closes, after the bytes that were taken. Called once at most. */
  protected abstract sendEnd(): void;

  /** Frees the stream. Bytes that were taken are still sent, unless `linger` ms pass without progress. Called once. */
  protected abstract release(linger: number): void;

  /** Input is wanted: at the first read or watcher, and again after each time that `receive` returned false. */
  protected resume(): void {}

  /**
   * Stops taking input until the next `resume`. It is called when the last read watcher stops. Implement it only for
   * input that other programs share, such as a terminal: a stream without it reads ahead, which is faster.
   */
  protected suspendInput?(): void;

  /** Whether output is still inside this process. Use `setSending`; or override it, and call `changed` as it ends. */
  get sending(): boolean {
    return this.#account?.holding ?? false;
  }

  /** Sets `sending`, and keeps the process alive while it is true. If the output was lost, call `failWrites` first. */
  protected setSending(sending: boolean): void {
    if (sending) {
      this.#ownAccount().hold(this.loop);
    } else {
      this.#account?.letGo();
      this.changed();
    }
  }

  /** @internal It stays right after `close`. */
  get delivery(): Delivery {
    return this.#account?.delivery ?? 'sent';
  }

  /** @internal Tells one listener, in place of the earlier one, whenever `delivery` settles. */
  followDelivery(listener: DeliveryListener | undefined): void {
    this.#follower = listener;
  }

  /** Whether bytes that it took are still inside. Override it if `sending` also counts output of the stream's own. */
  protected get holdsTaken(): boolean {
    return this.sending;
  }

  /** Like `send`, but it may go on using `bytes` instead of copying them, as long as it is `borrowing`. */
  protected sendBorrowed(bytes: Uint8Array): number {
    return this.send(bytes);
  }

  /** Whether it still uses bytes that it was lent. Override it together with `sendBorrowed`. */
  get borrowing(): boolean {
    return false;
  }

  /** Takes all of a short text, to be sent as UTF-8, if the host can do that faster than core. Otherwise false. */
  protected sendText(_text: string): boolean {
    return false;
  }

  /** Applies the options that are set. */
  configure(_options: SocketOptions): void {}

  get localAddress(): Address | undefined {
    return undefined;
  }

  get remoteAddress(): Address | undefined {
    return undefined;
  }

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

  /** @internal `read` without the copy, if the bytes are only lent. They are valid until the watcher returns. */
  readLent(): Bytes | undefined {
    const chunk = this.#inboxIsLent ? (this.#inbox as Bytes) : undefined;
    if (chunk) this.#took(chunk);
    return chunk;
  }

  write(bytes: Uint8Array): number {
    checkBytes('bytes', bytes);
    return this.#accepts(bytes) ? this.#counted(this.send(bytes)) : 0;
  }

  /** Like `write`, but the caller leaves `bytes` unchanged while the stream is `borrowing`. Saves a copy. */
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

  /** `linger` is how long the bytes that were taken may go without progress before they are dropped. */
  close(linger?: number): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#inboxIsLent = false;
    this.#inbox = undefined;
    this.#inboxSize = 0;
    for (const watcher of this.#watchers.snapshot()) watcher.orphan();
    this.release(typeof linger === 'number' ? linger : DEFAULT_LINGER);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** An io watcher, for a backend that builds on another's streams. */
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
   * Adds bytes to the inbox; they are the reader's from now on. If it returns false, deliver as little more as you can
   * until `resume`. Pass `atOnce` only straight from the host's event, with no user code on the stack: the watchers
   * then run inside this call.
   */
  protected receive(bytes: Bytes, atOnce = false): boolean {
    if (this.#isClosed || this.#readEnd !== undefined || bytes.length === 0) return true;
    if (this.#inbox === undefined) this.#inbox = bytes;
    else if (Array.isArray(this.#inbox)) this.#inbox.push(bytes);
    else this.#inbox = [this.#inbox, bytes];
    this.#inboxSize += bytes.length;
    if (!(atOnce && !this.#queued && this.#watchers.anyReady(this) && this.loop.runNow(this))) this.changed();
    if (this.#inboxSize < READ_AHEAD) return true;
    this.#flowing = false;
    return false;
  }

  /**
   * `receive(bytes, true)` for memory that the backend uses again after this call. The bytes are copied only if they
   * have to be: a Handle that reads text from them allocates nothing.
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

  /** No more bytes will come. */
  protected receiveEnd(): void {
    this.#readEnd ??= 'eof';
    this.changed();
  }

  /** The stream is broken. Reads throw after the inbox is empty, unless the end came first; writes throw at once. */
  protected fail(error: unknown): void {
    const failure = toAnyEventError(error);
    this.failWrites(failure);
    this.failReads(failure);
  }

  /** Only the read side is broken. */
  protected failReads(error: unknown): void {
    this.#readEnd ??= toAnyEventError(error);
    this.changed();
  }

  /** Only the write side is broken. What it was `sending` counts as lost, also after `release`. */
  protected failWrites(error: unknown): void {
    if (!this.writeError) this.#writeEnd = toAnyEventError(error);
    this.#settle(this.writeError);
    this.changed();
  }

  /** Tells the watchers that `hasRoom` or `sending` may have changed. */
  protected changed(): void {
    if (this.#account?.delivery === 'sending' && !this.holdsTaken) this.#settle(undefined);
    if (this.#account?.isBlank) this.#account = undefined;
    if (this.#queued || !this.#watchers.anyReady(this)) return;
    this.#queued = true;
    this.loop.markReady(this);
  }

  /** Why writes fail, if they do. */
  get writeError(): AnyEventError | undefined {
    return this.#writeEnd === 'shutdown' ? undefined : this.#writeEnd;
  }

  /** What messages call it. */
  get label(): string {
    const peer = this.remoteAddress;
    if (!peer) return this.kind === 'memory' ? 'an in-memory stream' : `a ${this.kind}`;
    if ('path' in peer) return peer.path || 'a Unix socket';
    return peer.host.includes(':') ? `[${peer.host}]:${peer.port}` : `${peer.host}:${peer.port}`;
  }

  /** @internal */
  addWatcher(watcher: IoWatcher): void {
    this.#watchers.add(watcher);
    if (watcher.poll === 'r' && this.#inbox === undefined) this.#demand();
    this.changed();
  }

  /** @internal */
  removeWatcher(watcher: IoWatcher): void {
    this.#watchers.remove(watcher);
    if (watcher.poll !== 'r' || this.#wantsReadAhead || this.#isClosed) return;
    this.#flowing = false;
    this.suspendInput?.();
  }

  /** For the loop alone. A stream that is still ready afterwards is queued again: it is level-triggered. */
  run(): void {
    this.#queued = true;
    this.#watchers.fire();
    this.#queued = false;
    this.changed();
  }

  /** @internal Takes back the end of input, for TLS, after whose end plain text may follow. */
  protected reopenInput(): void {
    if (this.#readEnd === 'eof') this.#readEnd = undefined;
    // The read that emptied a full inbox asked for no more, as the end had come by then.
    this.#demand();
  }

  /** @internal Takes what one `read` gives off a list of chunks. */
  protected takeChunks(chunks: Bytes[]): Bytes {
    return concat(chunks.splice(0));
  }

  /**
   * Counts bytes as unsent if it is `sending`, or as lost if writes have failed. Core does that after each `send`. Call it
   * yourself only on finding that bytes which seemed to have left had not.
   */
  protected countTaken(): void {
    const { writeError } = this;
    if (!(writeError || this.holdsTaken)) return;
    this.#ownAccount().open();
    if (writeError) this.#settle(writeError);
  }

  #settle(loss: AnyEventError | undefined): void {
    if (this.#account?.settle(loss)) this.#follower?.settled(loss);
  }

  #counted<Taken extends number | boolean>(taken: Taken): Taken {
    if (taken) this.countTaken();
    return taken;
  }

  #ownAccount(): SendAccount {
    this.#account ??= new SendAccount();
    return this.#account;
  }

  #took(chunk: Bytes): void {
    this.#inboxIsLent = false;
    this.#inboxSize -= chunk.length;
    if (this.#inboxSize === 0) this.#inbox = undefined;
    if (this.#inboxSize < READ_AHEAD && this.#wantsReadAhead) this.#demand();
  }

  get #wantsReadAhead(): boolean {
    return this.suspendInput === undefined || this.#watchers.hasReaders;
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
