import type { AnyEventError, Cancellable, InetAddress } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkData,
  checkFunction,
  checkOptions,
  type Future,
  FutureImpl,
  iterate,
} from '../../runtime/index.js';
import { checkClose, NORMAL } from './close-codes.js';
import { THE_END, type WebSocketConnection } from './connection.js';
import type { Message } from './inbox.js';

/** An open WebSocket that keeps messages apart. Leaving `for await` leaves it open. Disposing of it is `close()`. */
export interface MessageSocket extends AsyncIterable<Message>, Disposable {
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  /** Bytes that were sent, and have not left the process. */
  readonly writeBuffered: number;
  /** Ready when it has ended, for whatever reason. It never fails. A cut is code 1006, with an `error`. */
  readonly closed: Future<{ code: number; reason: string; error?: AnyEventError | undefined }>;
  /** A string goes as one text message, and bytes as one binary one. False above 64 KiB unsent, and once closed. */
  send(message: string | Uint8Array): boolean;
  /** Ready when nothing is unsent. It fails after a cut, and if a message could not be sent. */
  drained(options?: Cancellable): Future<void>;
  /** Done after any close frame. A cut fails it. */
  next(options?: Cancellable): Future<IteratorResult<Message, undefined>>;
  /** Sets the standing reader, which gets each message that no `next` waits for. Dispose of the result to remove it. */
  readEach(callback: (message: Message, socket: MessageSocket) => void): Disposable;
  /** After all that was sent. Default code 1000. Ready when `closed` is. */
  close(code?: number, reason?: string): Future<void>;
  /** Cuts the connection, and drops what is unsent. */
  destroy(): void;
}

/** Checks the user's arguments. */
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

  close(code = NORMAL, reason = ''): Future<void> {
    checkClose(code, reason);
    try {
      this.#connection.close(code, reason);
    } catch (error) {
      return FutureImpl.failed(error);
    }
    const { closed } = this;
    if (closed.ready) return FutureImpl.of(undefined);
    const done = new FutureImpl<void>(THE_END);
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
}
