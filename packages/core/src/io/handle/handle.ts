import type { AnyEventError, ByteStream, Cancellable, Future, TlsInfo, TlsOptions } from '../../runtime/index.js';
import { CANCELLABLE, checkData, checkFunction, checkOneOf, checkOptions, isBytes } from '../../runtime/index.js';
import { checkWriter, isParser, type Reader, type Writer } from '../readers/parser.js';
import type { ReadBuffer } from '../readers/read-buffer.js';
import { toParser } from '../readers/sequence.js';
import type { ConnectOptions, Endpoint } from '../sockets/endpoint.js';
import { checkTlsOptions } from '../tls/options.js';
import { createEngine } from './create.js';
import type { Engine } from './engine.js';
import { CALLBACK_NAMES } from './listeners.js';
import { checkRole, READ_OPTIONS, type ReadOptions } from './options.js';
import { CallbackRequest } from './parts/read/requests.js';
import { EachFrame } from './parts/read/standing.js';
import { getCallback, setCallback, setSetting } from './properties.js';
import { Frames, readFuture } from './read-methods.js';
import { type HandleSettings, SETTING_NAMES, type Settings, TIMEOUT_KINDS, type TimeoutKind } from './settings.js';
import { warnOfHiddenProperties } from './subclass.js';
import { autostartTls, startTls, stopTls } from './tls-methods.js';

/** Each is an option of the constructor, and a property that can be read and set later. */
export interface HandleCallbacks {
  /** Observes every error that `onConnectError` does not take. The Futures concerned fail all the same. */
  onError?: ((error: AnyEventError, handle: Handle) => void) | undefined;
  /** The peer has ended its side between frames. Writing goes on. */
  onEof?: ((handle: Handle) => void) | undefined;
  /** A standing consumer of raw bytes, called again for as long as it takes some. It replaces `readEach`. */
  onRead?: ((buffer: ReadBuffer, handle: Handle) => void) | undefined;
  /** The unsent bytes have fallen to `lowWaterMark`, or were there when this was set. */
  onDrain?: ((handle: Handle) => void) | undefined;
  /** An inactivity period has passed, and starts again. Without this, that is a fatal ETIMEDOUT. */
  onTimeout?: ((kind: TimeoutKind, handle: Handle) => void) | undefined;
  /** `retry` drops this connection and its queues, and goes on to the next address. */
  onConnect?: ((handle: Handle, retry: () => void) => void) | undefined;
  /** If set, called in place of `onError`. */
  onConnectError?: ((error: AnyEventError, handle: Handle) => void) | undefined;
  /** After a handshake that succeeded. */
  onStartTls?: ((handle: Handle) => void) | undefined;
  /** The peer has sent close_notify. Without this, that is the end of the stream. */
  onStopTls?: ((handle: Handle) => void) | undefined;
}

/** What a Handle is made from: a `stream`, or an endpoint to `connect` to. */
export type HandleOptions = HandleCallbacks &
  HandleSettings &
  ConnectOptions & { tls?: 'connect' | 'accept' | undefined; tlsOptions?: TlsOptions | undefined } & (
    | { stream: ByteStream; connect?: undefined }
    | { connect: Endpoint; stream?: undefined }
  );

/** Every callback and setting is a property too. */
export interface Handle extends HandleCallbacks, Settings {}

/** A buffered connection: a queue of reads, a queue of writes, timeouts and TLS. No callback runs inside a method. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines the interface's members
export class Handle implements Disposable, AsyncDisposable {
  readonly #engine: Engine;

  static {
    for (const name of CALLBACK_NAMES) {
      Object.defineProperty(Handle.prototype, name, {
        get(this: Handle): unknown {
          return getCallback(this.#engine, name);
        },
        set(this: Handle, value: unknown): void {
          setCallback(this.#engine, name, value);
        },
      });
    }
    for (const name of SETTING_NAMES) {
      Object.defineProperty(Handle.prototype, name, {
        get(this: Handle): unknown {
          return this.#engine.settings[name];
        },
        set(this: Handle, value: unknown): void {
          setSetting(this.#engine, name, value);
        },
      });
    }
  }

  constructor(options: HandleOptions) {
    this.#engine = createEngine(this, options);
    if (new.target !== Handle) warnOfHiddenProperties(this, Handle.prototype, this.#engine.loop);
  }

  /** The connection, below any TLS. Undefined until it is up. */
  get stream(): ByteStream | undefined {
    return this.#engine.transport;
  }

  get readBuffer(): ReadBuffer {
    return this.#engine.reading.input;
  }

  /** Bytes that the stream has not taken yet. */
  get writeBuffered(): number {
    return this.#engine.writing.unsent;
  }

  /** Set while TLS is on, from the end of the handshake. */
  get tls(): TlsInfo | undefined {
    return this.#engine.securing?.info;
  }

  /** True from `close()`, `destroy()` or a fatal error on. */
  get destroyed(): boolean {
    return !this.#engine.open;
  }

  /** The error that ended it. */
  get error(): AnyEventError | undefined {
    return this.#engine.error;
  }

  /** Ready once it has ended, for whatever reason. Never fails. */
  get closed(): Future<void> {
    return this.#engine.outcome.closed;
  }

  /** Queues a copy of `data`; strings go out as UTF-8. False above `highWaterMark`, and once destroyed. */
  pushWrite(data: Uint8Array | string): boolean;
  /** Queues one frame. If the writer throws, nothing is written. */
  pushWrite<T>(writer: Writer<T>, value: NoInfer<T>): boolean;
  pushWrite(source: Uint8Array | string | Writer<unknown>, value?: unknown): boolean {
    const engine = this.#engine;
    if (typeof source === 'string' || isBytes(source)) {
      if (isParser(value)) throw new TypeError('the writer must come first: pushWrite(writer, value)');
      return engine.write(source);
    }
    checkWriter('data', source);
    if (!engine.open) return false;
    const frame = source.encode(value);
    checkData("the writer's result", frame);
    return engine.write(frame);
  }

  /** Hands the queued writes to the stream now, not at the end of the turn. */
  flush(): void {
    if (this.#engine.open) this.#engine.writing.flush();
  }

  /** Ready when the unsent bytes have fallen to `lowWaterMark`. */
  drained(options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    return this.#engine.drained(options?.signal);
  }

  /** Half-closes after the queued writes. A later write is a fatal EPIPE. */
  pushShutdown(): void {
    this.#engine.pushShutdown();
  }

  /** Queues a read behind the others. */
  pushRead<T>(reader: Reader<T>, callback: (value: T, handle: Handle) => void): void {
    checkFunction('callback', callback);
    const request = new CallbackRequest(toParser('reader', reader), callback);
    if (this.#engine.open) this.#engine.reading.push(request);
  }

  /** Queues a read ahead of the others: for the rest of a reply whose start has just been read. */
  unshiftRead<T>(reader: Reader<T>, callback: (value: T, handle: Handle) => void): void {
    checkFunction('callback', callback);
    const request = new CallbackRequest(toParser('reader', reader), callback);
    if (this.#engine.open) this.#engine.reading.unshift(request);
  }

  /** As `pushRead`, with a Future for the frame. */
  read<T>(reader: Reader<T>, options?: ReadOptions): Future<T> {
    checkOptions('options', options, READ_OPTIONS);
    return readFuture(this.#engine, toParser('reader', reader), false, options) as Future<T>;
  }

  /** As `read`, but an end of stream between frames is `done`, not an error. */
  next<T>(reader: Reader<T>, options?: ReadOptions): Future<IteratorResult<T, undefined>> {
    checkOptions('options', options, READ_OPTIONS);
    return readFuture(this.#engine, toParser('reader', reader), true, options) as Future<IteratorResult<T, undefined>>;
  }

  /** The standing reader, used whenever the queue is empty. It replaces `onRead` or an earlier one. */
  readEach<T>(reader: Reader<T>, callback: (value: T, handle: Handle) => void): Disposable {
    checkFunction('callback', callback);
    const standing = new EachFrame(this.#engine.reading, toParser('reader', reader), callback);
    if (this.#engine.open) this.#engine.reading.setStanding(standing);
    return standing;
  }

  /** `next`, again and again, for `for await`. It never parses ahead, and leaving the loop leaves the handle open. */
  frames<T>(reader: Reader<T>, options?: ReadOptions): AsyncIterableIterator<T> {
    checkOptions('options', options, READ_OPTIONS);
    return new Frames(this.#engine, toParser('reader', reader), options);
  }

  /** Delivers and reads nothing more until `startRead`, so that the peer is held back. */
  stopRead(): void {
    this.#engine.reading.setPaused(true);
  }

  startRead(): void {
    this.#engine.reading.setPaused(false);
  }

  /** Starts one inactivity period again, or all three. */
  resetTimeout(kind?: TimeoutKind): void {
    if (kind !== undefined) checkOneOf('kind', kind, TIMEOUT_KINDS);
    this.#engine.timeouts?.reset(kind);
  }

  ref(): this {
    this.#engine.setReferenced(true);
    return this;
  }

  /** Reads and timeouts no longer keep the process alive; unsent bytes still do. */
  unref(): this {
    this.#engine.setReferenced(false);
    return this;
  }

  /** Sends the queued writes in plain text, and gives the unread bytes to the handshake. */
  startTls(role: 'connect' | 'accept', options?: TlsOptions): Future<TlsInfo> {
    checkRole('role', role);
    checkTlsOptions('options', options);
    return startTls(this.#engine, role, options);
  }

  /** Queued like a read: accepts TLS if the peer opens with a handshake. */
  tlsAutostart(options: TlsOptions): void {
    checkTlsOptions('options', options ?? null);
    autostartTls(this.#engine, options);
  }

  /** Ready once both sides have sent close_notify; the stream then goes on in plain text. */
  stopTls(): Future<void> {
    return stopTls(this.#engine);
  }

  /** Ends it gracefully: ready when all writes were handed over, an error if some were not. An abort is `destroy()`. */
  close(options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    return this.#engine.close(options?.signal);
  }

  /** Ends it now, also during `close()`. What the stream does not take at once is dropped. */
  destroy(): void {
    this.#engine.destroy();
  }

  /** `close()`, which never throws. */
  [Symbol.dispose](): void {
    this.#engine.dismiss();
  }

  /** `close()`, waited for. It never rejects: `error` tells if writes were lost. */
  [Symbol.asyncDispose](): Promise<void> {
    this[Symbol.dispose]();
    return this.closed.then();
  }
}
