import { Context } from '#host/context';
import type { AnyEventError, Bytes, Loop, Task } from '../../runtime/index.js';
import { Fifo, type Future, FutureImpl, WaitQueue } from '../../runtime/index.js';

/** A string for a text message, and bytes for a binary one. */
export type Message = string | Bytes;

type Step = IteratorResult<Message, undefined>;

export interface InboxListener {
  /** `size` has fallen, or `isWanted` may have changed. */
  inboxChanged(): void;
}

/** The unread messages and their readers. A pending `next` takes a message before the `readEach` callback does. */
export class Inbox implements Task {
  /** The total size of the unread messages. An empty message counts as one byte, and text counts by its length. */
  size = 0;
  private readonly loop: Loop;
  private readonly listener: InboxListener;
  private readonly unread = new Fifo<Message>();
  private readonly waiting = new ReadQueue(() => this.listener.inboxChanged());
  private reader: { context: Context; callback: (message: Message) => void } | undefined = undefined;
  /** A message that goes straight to the reader. */
  private arriving: Message | undefined = undefined;
  private isPosted = false;
  private end: { error: AnyEventError | undefined } | undefined = undefined;

  constructor(loop: Loop, listener: InboxListener) {
    this.loop = loop;
    this.listener = listener;
  }

  get count(): number {
    return this.unread.length;
  }

  get isWanted(): boolean {
    return this.reader !== undefined || this.waiting.size > 0;
  }

  /** Call this only from an I/O event, because the reader may run inside the call. */
  add(message: Message): void {
    const waiter = this.waiting.shift();
    if (waiter) {
      waiter.resolve({ value: message, done: false });
      return;
    }
    if (this.reader && this.unread.length === 0) {
      this.arriving = message;
      if (this.loop.runNow(this)) return;
      this.arriving = undefined;
    }
    this.unread.push(message);
    this.size += message.length || 1;
    this.deliverSoon();
  }

  /** Ends the input. Readers get the unread messages, and then the end or `error`. Only the first call counts. */
  finish(error?: AnyEventError): void {
    this.end ??= { error };
    for (let waiter = this.waiting.shift(); waiter; waiter = this.waiting.shift()) {
      if (this.end.error) waiter.reject(this.end.error);
      else waiter.resolve({ value: undefined, done: true });
    }
  }

  next(signal: AbortSignal | undefined): Future<Step> {
    if (signal?.aborted) return FutureImpl.aborted(signal.reason);
    if (this.unread.length > 0) return FutureImpl.of({ value: this.take(), done: false });
    if (this.end)
      return this.end.error ? FutureImpl.failed(this.end.error) : FutureImpl.of({ value: undefined, done: true });
    const step = this.waiting.join(undefined, signal);
    this.listener.inboxChanged();
    return step;
  }

  /** Replaces any earlier callback. */
  readEach(callback: (message: Message) => void): Disposable {
    const reader = { context: new Context(), callback };
    this.setReader(reader);
    return { [Symbol.dispose]: () => void (this.reader === reader && this.setReader(undefined)) };
  }

  setReader(reader: Inbox['reader']): void {
    this.reader = reader;
    this.deliverSoon();
    this.listener.inboxChanged();
  }

  run(): void {
    const { arriving } = this;
    this.arriving = undefined;
    if (arriving === undefined) this.isPosted = false;
    else if (this.reader) this.loop.invoke(this.reader.context, this.reader.callback, arriving);
    while (this.reader && this.unread.length > 0)
      this.loop.invoke(this.reader.context, this.reader.callback, this.take());
  }

  private take(): Message {
    const message = this.unread.shift();
    this.size -= message.length || 1;
    this.listener.inboxChanged();
    return message;
  }

  private deliverSoon(): void {
    if (this.isPosted || !this.reader || this.unread.length === 0) return;
    this.isPosted = true;
    this.loop.post(this);
  }
}

/** A queue that reports each removal, including a cancellation, because each waiter keeps the process alive. */
class ReadQueue extends WaitQueue<Step> {
  private readonly onRemove: () => void;

  constructor(onRemove: () => void) {
    super('a WebSocket message');
    this.onRemove = onRemove;
  }

  override remove(...args: Parameters<WaitQueue<Step>['remove']>): void {
    super.remove(...args);
    this.onRemove();
  }
}
