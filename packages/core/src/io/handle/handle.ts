import type { AnyEventError, ByteStream, Cancellable, Future, TlsInfo, TlsOptions } from '../../runtime/index.js';
import { CANCELLABLE, checkData, checkFunction, checkOneOf, checkOptions, isBytes } from '../../runtime/index.js';
import { checkWriter, isParser, type Reader, type Writer } from '../readers/parser.js';
import type { ReadBuffer } from '../readers/read-buffer.js';
import { toParser } from '../readers/sequence.js';
import type { ConnectOptions, Endpoint } from '../sockets/endpoint.js';
import { checkTlsOptions } from '../tls/options.js';
import { createEngine } from './create.js';
import { detach } from './detach.js';
import type { Engine } from './engine.js';
import { CALLBACK_NAMES } from './listeners.js';
import { checkRole, READ_OPTIONS, type ReadOptions } from './options.js';
import { FrameConsumer } from './parts/read/consumers.js';
import { CallbackRequest } from './parts/read/requests.js';
import { getCallback, setCallback, setSetting } from './properties.js';
import { FrameIterator, readFuture } from './read-methods.js';
import { type HandleSettings, SETTING_NAMES, type Settings, TIMEOUT_KINDS, type TimeoutKind } from './settings.js';
import { warnOfHiddenProperties } from './subclass.js';
import { autostartTls, startTls, stopTls } from './tls-methods.js';

/** The callbacks of a Handle. Each is a constructor option, and a property that can be read and set later. */
export interface HandleCallbacks {
  /** Receives every error that `onConnectError` does not take. The affected Futures fail as well. */
  onError?: ((error: AnyEventError, handle: Handle) => void) | undefined;
  /** Runs when the peer has ended its side between frames. The Handle can still write. */
  onEof?: ((handle: Handle) => void) | undefined;
  /** Consumes raw bytes while no read is queued, and runs again as long as it takes some. It replaces `readEach`. */
  onRead?: ((buffer: ReadBuffer, handle: Handle) => void) | undefined;
  /** Runs when the unsent bytes fall to `lowWaterMark`, or are already that low when the callback is set. */
  onDrain?: ((handle: Handle) => void) | undefined;
  /** Runs when an inactivity timeout expires, which then restarts. Without it, a timeout is a fatal ETIMEDOUT. */
  onTimeout?: ((kind: TimeoutKind, handle: Handle) => void) | undefined;
  /** Runs once connected. Calling `retry` drops this connection and its queues, and tries the next address. */
  onConnect?: ((handle: Handle, retry: () => void) => void) | undefined;
  /** Receives a failure to connect, in place of `onError`. */
  onConnectError?: ((error: AnyEventError, handle: Handle) => void) | undefined;
  /** Runs after a successful TLS handshake. */
  onStartTls?: ((handle: Handle) => void) | undefined;
  /** Runs when the peer has sent close_notify. Without this callback, close_notify ends the stream. */
  onStopTls?: ((handle: Handle) => void) | undefined;
}

/** The options of a Handle. They must include either a `stream` or an endpoint to `connect` to. */
export type HandleOptions = HandleCallbacks &
  HandleSettings &
  ConnectOptions & {
    /** Starts TLS before any data is exchanged, as the client ('connect') or as the server ('accept'). */
    tls?: 'connect' | 'accept' | undefined;
    /** The settings for `tls`. */
    tlsOptions?: TlsOptions | undefined;
  } & (
    | {
        /** An open stream to read and write. */
        stream: ByteStream;
        /** Cannot be combined with `stream`. */
        connect?: undefined;
      }
    | {
        /** Where to connect. Reads and writes can be queued before the connection is open. */
        connect: Endpoint;
        /** Cannot be combined with `connect`. */
        stream?: undefined;
      }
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

  /** Creates a Handle on `options.stream`, or starts to connect to `options.connect`. */
  constructor(options: HandleOptions) {
    this.#engine = createEngine(this, options);
    if (new.target !== Handle) warnOfHiddenProperties(this, Handle.prototype, this.#engine.loop);
  }

  /** The connection, below any TLS. It is undefined until the Handle is connected. */
  get stream(): ByteStream | undefined {
    return this.#engine.transport;
  }

  /** The bytes that have been received and not consumed yet. */
  get readBuffer(): ReadBuffer {
    return this.#engine.reading.input;
  }

  /** The number of queued bytes that the stream has not taken yet. */
  get writeBuffered(): number {
    return this.#engine.writing.unsent;
  }

  /** The details of the TLS session, from the end of the handshake until TLS stops. */
  get tls(): TlsInfo | undefined {
    return this.#engine.tlsControl?.info;
  }

  /** Whether `close()`, `destroy()` or a fatal error has ended the Handle. */
  get destroyed(): boolean {
    return !this.#engine.open;
  }

  /** The fatal error that ended the Handle, if any. */
  get error(): AnyEventError | undefined {
    return this.#engine.error;
  }

  /** Resolves once the Handle has ended, for any reason. It never fails. */
  get closed(): Future<void> {
    return this.#engine.outcome.closed;
  }

  /** Queues a copy of `data`, with strings as UTF-8. Returns false above `highWaterMark`, and once destroyed. */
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

  /** Passes the queued writes to the stream now, instead of at the end of the turn. */
  flush(): void {
    if (this.#engine.open) this.#engine.writing.flush();
  }

  /** Resolves when the unsent bytes have fallen to `lowWaterMark`. */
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

  /** Queues a read ahead of the others, such as for the rest of a reply whose start has just been read. */
  unshiftRead<T>(reader: Reader<T>, callback: (value: T, handle: Handle) => void): void {
    checkFunction('callback', callback);
    const request = new CallbackRequest(toParser('reader', reader), callback);
    if (this.#engine.open) this.#engine.reading.unshift(request);
  }

  /** Queues a read like `pushRead`, and returns a Future for the frame. */
  read<T>(reader: Reader<T>, options?: ReadOptions): Future<T> {
    checkOptions('options', options, READ_OPTIONS);
    return readFuture(this.#engine, toParser('reader', reader), false, options) as Future<T>;
  }

  /** Reads like `read`, but an end of stream between frames resolves to `done` instead of failing. */
  next<T>(reader: Reader<T>, options?: ReadOptions): Future<IteratorResult<T, undefined>> {
    checkOptions('options', options, READ_OPTIONS);
    return readFuture(this.#engine, toParser('reader', reader), true, options) as Future<IteratorResult<T, undefined>>;
  }

  /** Sets the reader that is used whenever no read is queued. It replaces `onRead` or an earlier `readEach`. */
  readEach<T>(reader: Reader<T>, callback: (value: T, handle: Handle) => void): Disposable {
    checkFunction('callback', callback);
    const consumer = new FrameConsumer(this.#engine.reading, toParser('reader', reader), callback);
    if (this.#engine.open) this.#engine.reading.setConsumer(consumer);
    return consumer;
  }

  /** Returns the frames for `for await`. It never parses ahead, and leaving the loop keeps the Handle open. */
  frames<T>(reader: Reader<T>, options?: ReadOptions): AsyncIterableIterator<T> {
    checkOptions('options', options, READ_OPTIONS);
    return new FrameIterator(this.#engine, toParser('reader', reader), options);
  }

  /** Pauses reading and delivery until `startRead`, which applies backpressure to the peer. */
  stopRead(): void {
    this.#engine.reading.setPaused(true);
  }

  /** Resumes reading after `stopRead`. */
  startRead(): void {
    this.#engine.reading.setPaused(false);
  }

  /** Restarts one inactivity timeout, or all three. */
  resetTimeout(kind?: TimeoutKind): void {
    if (kind !== undefined) checkOneOf('kind', kind, TIMEOUT_KINDS);
    this.#engine.timeouts?.reset(kind);
  }

  /** Undoes `unref`. */
  ref(): this {
    this.#engine.setReferenced(true);
    return this;
  }

  /** Stops reads and timeouts from keeping the process alive. Unsent bytes still keep it alive. */
  unref(): this {
    this.#engine.setReferenced(false);
    return this;
  }

  /** Starts TLS. Queued writes are first sent in plain text, and unread bytes become part of the handshake. */
  startTls(role: 'connect' | 'accept', options?: TlsOptions): Future<TlsInfo> {
    checkRole('role', role);
    checkTlsOptions('options', options);
    return startTls(this.#engine, role, options);
  }

  /** Queues a read that accepts TLS if the peer's next bytes start a handshake. */
  tlsAutostart(options: TlsOptions): void {
    checkTlsOptions('options', options ?? null);
    autostartTls(this.#engine, options);
  }

  /** Stops TLS. Resolves once both sides have sent close_notify, and the stream then continues in plain text. */
  stopTls(): Future<void> {
    return stopTls(this.#engine);
  }

  /** Closes gracefully. Resolves once all writes are sent, and fails if some are lost. An abort calls `destroy()`. */
  close(options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    return this.#engine.close(options?.signal);
  }

  /**
   * Flushes the queued writes, and ends the Handle without closing the connection. The resulting stream starts with the
   * unread bytes. It fails with EBUSY while a read is queued, or `readEach` or `onRead` is set.
   */
  detach(): Future<ByteStream> {
    return detach(this.#engine);
  }

  /** Ends the Handle now, even during `close()`. Writes that the stream does not take at once are dropped. */
  destroy(): void {
    this.#engine.destroy();
  }

  /** Starts a graceful close, and never throws. */
  [Symbol.dispose](): void {
    this.#engine.dispose();
  }

  /** Closes gracefully and waits for the end. It never rejects: `error` shows whether writes were lost. */
  [Symbol.asyncDispose](): Promise<void> {
    this[Symbol.dispose]();
    return this.closed.then();
  }
}
