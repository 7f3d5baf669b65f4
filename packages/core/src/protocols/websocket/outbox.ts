import { firstAtExit } from '#host/process';
import { utf8Length } from '#host/text';
import type { Loop, MessageLink, Task } from '../../runtime/index.js';
import { HIGH_WATER } from './settings.js';

/** A string for a text message, and bytes for a binary one. */
export type OutgoingMessage = string | Uint8Array;

export interface OutboxListener {
  /** The scheduled flush is due. */
  flushDue(): void;
}

/** The bytes counted for a message's frame header. They also bound the number of empty messages. */
const FRAME_HEADER = 2;

/** Returns the number of bytes that a message counts for while it is queued. */
export function sizeOf(message: OutgoingMessage): number {
  return (typeof message === 'string' ? utf8Length(message) : message.length) + FRAME_HEADER;
}

/** Returns a message that the caller can no longer change. */
export function copyOf(message: OutgoingMessage): OutgoingMessage {
  return typeof message === 'string' ? message : new Uint8Array(message);
}

/** The open outboxes. They are flushed at exit, so that `process.exit()` may follow a `send`. */
let open: Set<Outbox> | undefined;

function flushAll(): void {
  for (const outbox of open ?? []) outbox.flush();
}

/** Collects the messages of one turn, and passes them to the link together, so that they cost one system call. */
export class Outbox implements Task {
  /** Set while the socket's own reader runs. */
  isReplying = false;
  /** The number of bytes ever passed to the link. */
  bytesSent = 0;
  /** Whether `close` has dropped a message. */
  hasDropped = false;
  private readonly loop: Loop;
  private readonly link: MessageLink;
  private readonly listener: OutboxListener;
  /** Undefined once the link takes no more messages. */
  private queue: OutgoingMessage[] | undefined = [];
  private queuedBytes = 0;
  /** The link's `buffered` at the last `update`. */
  private linkBytes = 0;
  private phase: 'idle' | 'posted' | 'corked' = 'idle';

  constructor(loop: Loop, link: MessageLink, listener: OutboxListener) {
    this.loop = loop;
    this.link = link;
    this.listener = listener;
    if (!open) firstAtExit(flushAll);
    open = (open ?? new Set<Outbox>()).add(this);
  }

  /** The number of unsent bytes, here and in the link, as of the last `update`. */
  get size(): number {
    return this.queuedBytes + this.linkBytes;
  }

  /** Like `size`, but it asks the link. */
  get currentSize(): number {
    return this.queuedBytes + this.link.buffered;
  }

  /** Queues a message that will not change, and schedules a flush. */
  add(message: OutgoingMessage, size: number): void {
    // The first `push` would allocate room for 17 messages, and most turns have one.
    if (this.queue?.length === 0) this.queue = [message];
    else this.queue?.push(message);
    this.queuedBytes += size;
    if (this.phase !== 'idle') return;
    // A reply is sent at the end of the reader's short turn. Other messages wait for a full turn, which collects
    // what all the input of one poll has caused.
    this.phase = this.isReplying ? 'corked' : 'posted';
    if (this.isReplying) this.loop.cork(this);
    else this.loop.post(this);
  }

  /** Queues a copy of a message. A large one is not worth batching, and goes to the link at once without a copy. */
  send(message: OutgoingMessage): void {
    const size = sizeOf(message);
    if (size <= HIGH_WATER) {
      this.add(copyOf(message), size);
      return;
    }
    this.flush();
    if (!this.queue) return;
    this.bytesSent += size;
    this.link.send(message);
    if (this.queue) this.update();
  }

  flush(): void {
    const { queue, link, queuedBytes } = this;
    if (!queue?.length) return;
    this.queue = [];
    this.bytesSent += queuedBytes;
    const write = (): void => {
      // The link may report its end from inside `send`.
      for (const message of queue) if (this.queue) link.send(message);
    };
    if (link.cork) link.cork(write, queue.length);
    else write();
    if (!this.queue) return;
    this.queuedBytes -= queuedBytes;
    this.update();
  }

  update(): void {
    this.linkBytes = this.link.buffered;
  }

  /** Drops what is queued, and stops using the link. */
  close(): void {
    this.hasDropped ||= this.queuedBytes > 0;
    this.queue = undefined;
    this.queuedBytes = 0;
    open?.delete(this);
  }

  run(): void {
    if (this.phase === 'posted') {
      this.phase = 'corked';
      this.loop.cork(this);
      return;
    }
    this.phase = 'idle';
    this.listener.flushDue();
  }
}
