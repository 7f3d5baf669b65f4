import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkData, checkFunction, checkOptions } from '../base/arguments.js';
import type { AnyEventError } from '../base/errors.js';
import type { InetAddress } from '../contract/address.js';
import { Cell, type Future } from '../future/future.js';
import { iterate } from '../tasks/iterate.js';
import { checkClose, NORMAL } from './codes.js';
import { type Conversation, THE_END } from './conversation.js';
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

/** @internal Checks the user's arguments. */
export class OpenSocket implements MessageSocket {
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  readonly #conversation: Conversation;

  constructor(conversation: Conversation) {
    this.protocol = conversation.link.protocol;
    this.remoteAddress = conversation.link.remoteAddress;
    this.#conversation = conversation;
  }

  get writeBuffered(): number {
    return this.#conversation.writeBuffered;
  }

  get closed(): MessageSocket['closed'] {
    return this.#conversation.closed;
  }

  send(message: string | Uint8Array): boolean {
    checkData('message', message);
    return this.#conversation.send(message);
  }

  drained(options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    return this.#conversation.drained(options?.signal);
  }

  next(options?: Cancellable): Future<IteratorResult<Message, undefined>> {
    checkOptions('options', options, CANCELLABLE);
    return this.#conversation.inbox.next(options?.signal);
  }

  readEach(callback: (message: Message, socket: MessageSocket) => void): Disposable {
    checkFunction('callback', callback);
    return this.#conversation.inbox.readEach((message) => callback(message, this));
  }

  close(code = NORMAL, reason = ''): Future<void> {
    checkClose(code, reason);
    try {
      this.#conversation.close(code, reason);
    } catch (error) {
      return Cell.failed(error);
    }
    const { closed } = this;
    if (closed.ready) return Cell.of(undefined);
    const done = new Cell<void>(THE_END);
    (closed as Cell<unknown>).whenSettled(() => done.resolve());
    return done;
  }

  destroy(): void {
    this.#conversation.destroy();
  }

  [Symbol.asyncIterator](): AsyncIterator<Message> {
    return iterate(() => this.next());
  }

  [Symbol.dispose](): void {
    this.#conversation.close(NORMAL, '');
  }
}
