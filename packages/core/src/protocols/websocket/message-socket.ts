import type { Cancellable, InetAddress } from '../../runtime/index.js';
import {
  AnyEventError,
  CANCELLABLE,
  checkData,
  checkFunction,
  checkOptions,
  checkString,
  type Future,
  FutureImpl,
  iterate,
} from '../../runtime/index.js';
import { checkClose, NORMAL } from './close-codes.js';
import { CLOSED_SOURCE, type WebSocketConnection } from './connection.js';
import type { Message } from './inbox.js';
import type { Topics } from './topics.js';

/** An open WebSocket that keeps message boundaries. Leaving `for await` leaves it open, and disposing of it calls `close()`. */
export interface MessageSocket extends AsyncIterable<Message>, Disposable {
  /** The agreed subprotocol. */
  readonly protocol: string | undefined;
  /** The peer's address. It is undefined in a browser. */
  readonly remoteAddress: InetAddress | undefined;
  /** The number of bytes that are queued and have not left the process. */
  readonly writeBuffered: number;
  /** Ready when the socket has ended. It never fails: an aborted connection has the code 1006 and an `error`. */
  readonly closed: Future<{
    /** The WebSocket close code, such as 1000. */
    code: number;
    /** The reason in the close frame, which may be empty. */
    reason: string;
    /** The error that ended the connection, if one did. */
    error?: AnyEventError | undefined;
  }>;
  /** Queues a string as a text message, or bytes as a binary one. Returns false above 64 KiB unsent, and once closing. */
  send(message: string | Uint8Array): boolean;
  /** Ready when nothing is unsent. It fails if the connection was aborted or a message was dropped. */
  drained(options?: Cancellable): Future<void>;
  /** Reads the next message. The result is `done` after a close frame. It fails if the connection was aborted. */
  next(options?: Cancellable): Future<IteratorResult<Message, undefined>>;
  /** Sets a callback for each message that no `next` waits for. Dispose of the result to remove the callback. */
  readEach(callback: (message: Message, socket: MessageSocket) => void): Disposable;
  /**
   * Makes this socket receive what its server publishes to `topic`. It does nothing if the socket is subscribed already,
   * or is closing. On a client's socket it throws EINVAL.
   */
  subscribe(topic: string): void;
  /** Ends a subscription, if there is one. On a client's socket it throws EINVAL. */
  unsubscribe(topic: string): void;
  /** Sends a close frame after all queued messages. The default code is 1000. The result is ready when `closed` is. */
  close(code?: number, reason?: string): Future<void>;
  /** Aborts the connection, and drops what is unsent. */
  destroy(): void;
}

/** The public wrapper of a WebSocketConnection. It checks the user's arguments. */
export class OpenSocket implements MessageSocket {
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  readonly #connection: WebSocketConnection;

  constructor(connection: WebSocketConnection) {
    this.protocol = connection.link.protocol;
    this.remoteAddress = connection.link.remoteAddress;
    this.#connection = connection;
  }

  get writeBuffered(): number {
    return this.#connection.writeBuffered;
  }

  get closed(): MessageSocket['closed'] {
    return this.#connection.closed;
  }

  send(message: string | Uint8Array): boolean {
    checkData('message', message);
    return this.#connection.send(message);
  }

  drained(options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    return this.#connection.drained(options?.signal);
  }

  next(options?: Cancellable): Future<IteratorResult<Message, undefined>> {
    checkOptions('options', options, CANCELLABLE);
    return this.#connection.inbox.next(options?.signal);
  }

  readEach(callback: (message: Message, socket: MessageSocket) => void): Disposable {
    checkFunction('callback', callback);
    return this.#connection.inbox.readEach((message) => callback(message, this));
  }

  subscribe(topic: string): void {
    const topics = this.#topicsFor(topic);
    if (this.#connection.isOpen) topics.subscribe(this.#connection, topic);
  }

  unsubscribe(topic: string): void {
    this.#topicsFor(topic).unsubscribe(this.#connection, topic);
  }

  close(code = NORMAL, reason = ''): Future<void> {
    checkClose(code, reason);
    try {
      this.#connection.close(code, reason);
    } catch (error) {
      return FutureImpl.failed(error);
    }
    const { closed } = this;
    if (closed.ready) return FutureImpl.of(undefined);
    const done = new FutureImpl<void>(CLOSED_SOURCE);
    (closed as FutureImpl<unknown>).whenSettled(() => done.resolve());
    return done;
  }

  destroy(): void {
    this.#connection.destroy();
  }

  [Symbol.asyncIterator](): AsyncIterator<Message> {
    return iterate(() => this.next());
  }

  [Symbol.dispose](): void {
    this.#connection.close(NORMAL, '');
  }

  #topicsFor(topic: string): Topics {
    checkString('topic', topic);
    const { topics } = this.#connection;
    if (topics) return topics;
    throw new AnyEventError('EINVAL', 'only a WebSocket that a server has accepted can use topics');
  }
}
