import type { Stream, Watcher } from '@anyevent/core/backend';
import type { NodeProcess } from '../base/node-process.js';
import { errnoOf } from './system-calls.js';

export interface ReadEvents {
  data(bytes: Uint8Array): void;
  end(): void;
  failed(errno: number): void;
}

/** Reads a stream as libuv does: while it is wanted, in the poll phase, and one buffer at a time. */
export class SocketReader {
  /** The maximum size of one read. */
  limit = 64 * 1024;
  private readonly proc: NodeProcess;
  private readonly events: ReadEvents;
  private readonly queueRead: () => void;
  private stream: Stream | undefined;
  private watcher: Watcher | undefined;
  /** The bytes that were taken from the stream but exceed the limit. */
  private rest: Uint8Array | undefined;
  private wanted = false;
  private queued = false;
  private over = false;

  constructor(proc: NodeProcess, events: ReadEvents) {
    this.proc = proc;
    this.events = events;
    this.queueRead = proc.callback('poll', () => this.read());
  }

  get reading(): boolean {
    return this.wanted && !this.over && this.stream !== undefined;
  }

  get hasUnread(): boolean {
    return this.rest !== undefined || (this.stream?.unread ?? 0) > 0;
  }

  attach(stream: Stream): void {
    this.stream = stream;
    this.update();
  }

  want(wanted: boolean): void {
    this.wanted = wanted;
    this.update();
  }

  close(): void {
    this.over = true;
    this.update();
  }

  private update(): void {
    if (!this.wanted || this.over) {
      this.unwatch();
    } else if (!this.queued) {
      if (this.rest) this.ready();
      else this.watcher ??= this.proc.internal(this.stream?.watch('r', () => this.ready()));
    }
  }

  private unwatch(): void {
    this.watcher?.stop();
    this.watcher = undefined;
  }

  private ready(): void {
    this.unwatch();
    this.queued = true;
    this.queueRead();
  }

  private read(): void {
    const result = this.wanted && !this.over ? this.take() : 'again';
    if (result === 'eof' || typeof result === 'number') this.over = true;
    // A program's `uncaughtException` listener lets it go on, and so reading must go on too.
    this.proc.guard(() => {
      if (result === 'eof') this.events.end();
      else if (typeof result === 'number') this.events.failed(result);
      else if (result !== 'again') this.events.data(result);
    });
    this.queued = false;
    this.update();
  }

  private take(): Uint8Array | 'again' | 'eof' | number {
    try {
      const bytes = this.rest ?? this.stream?.read() ?? 'again';
      if (typeof bytes === 'string') return bytes;
      this.rest = bytes.length > this.limit ? bytes.subarray(this.limit) : undefined;
      return bytes.subarray(0, this.limit);
    } catch (error) {
      return errnoOf(error);
    }
  }
}
