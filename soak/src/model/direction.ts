import assert from 'node:assert/strict';
import type { Bytes, Future } from '@anyevent/core';
import { type Format, textOf } from './formats.js';

/** One entry of the read queue. */
export interface QueuedRead {
  /** Set for `read`, `next` and a step of `frames`. */
  future?: Pick<Future<unknown>, 'ready' | 'recv'> | undefined;
  /** Whether the read is a step of `frames`, whose end or failure shows only in a promise. */
  isStep?: boolean;
  /** Whether the read was aborted with 'discard', so that it drops a frame. */
  discards?: boolean;
  /** Whether the read may have dropped its frame before another read was put in front of it. */
  maybeDone?: boolean;
}

/** The model of one direction: the frames written at one end, and the read queue that must get them at the other. */
export class Direction {
  readonly format: Format;
  readonly sent: string[] = [];
  readonly queue: QueuedRead[] = [];
  /** The writer has handed over every frame, and will write no more. */
  complete = false;
  /** The reader has been told that the stream ended between frames. */
  endSeen = false;
  /** The reader has received a truncated frame as malformed content. */
  truncated = false;
  /** How many frames are known to have been delivered or dropped. */
  consumed = 0;
  private readonly delivered = new Map<number, string | Bytes>();

  constructor(format: Format) {
    this.format = format;
  }

  /** Frames written that no queued read is waiting for. It may be negative. */
  get surplus(): number {
    return this.sent.length - this.consumed - this.queue.length;
  }

  /** Whether every frame written can have been delivered or dropped. */
  get caughtUp(): boolean {
    const live = this.queue.findIndex((read) => !read.discards);
    const unseen = this.queue.filter((read, place) => read.maybeDone || live < 0 || place < live);
    return this.consumed + unseen.length >= this.sent.length;
  }

  unshift(read: QueuedRead): void {
    for (const other of this.queue) {
      if (!other.discards) break;
      other.maybeDone = true;
    }
    this.queue.unshift(read);
  }

  remove(read: QueuedRead): void {
    if (this.queue.includes(read)) this.queue.splice(this.queue.indexOf(read), 1);
  }

  /** Checks that `frame` is the one due for `read`, or for the standing consumer if there is no `read`. */
  deliver(read: QueuedRead | undefined, frame: string | Bytes): void {
    const text = textOf(frame);
    const index = Number.parseInt(text, 10);
    assert(text === this.sent[index], `a frame arrived that was never sent: ${JSON.stringify(text.slice(0, 60))}`);
    assert(!this.endSeen, 'a frame arrived after the end of the stream');
    assert(!read || this.queue.includes(read), 'a read was served twice, or after it was withdrawn');
    const ahead = this.queue.splice(0, read ? this.queue.indexOf(read) : this.queue.length);
    assert(
      ahead.every((other) => other.discards),
      'a read was served out of turn',
    );
    if (read) this.queue.shift();
    for (this.consumed += ahead.length; this.consumed < index; this.consumed++) {
      const dropper = this.queue.find((other) => other.maybeDone);
      assert(dropper, `frame ${this.consumed} was lost`);
      this.remove(dropper);
    }
    assert.equal(index, this.consumed++, 'a frame came twice, or a read that should drop one did not');
    for (const other of this.queue) other.maybeDone = false;
    this.delivered.set(index, frame);
  }

  /** Checks that the standing consumer may run now. Whatever was queued has then dropped its frame. */
  expectEmptyQueue(): void {
    assert(
      this.queue.every((read) => read.discards),
      'the standing consumer ran ahead of the queue',
    );
    this.consumed += this.queue.splice(0).length;
  }

  /** Checks the invariants at the end of the run. */
  audit(): void {
    for (const [index, frame] of this.delivered) assert(textOf(frame) === this.sent[index], 'delivered bytes changed');
    assert(!(this.complete && this.truncated), 'the stream ended cleanly, but inside a frame');
    if (this.complete && this.endSeen) assert(this.caughtUp, 'the stream ended cleanly, but frames were lost');
  }
}
