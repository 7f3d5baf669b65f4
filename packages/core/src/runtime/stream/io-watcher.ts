import type { Loop } from '../loop/loop.js';
import { BaseWatcher, type Watcher } from '../loop/watcher.js';

/** What a watcher waits for: bytes to read, room to write, or that all bytes taken have left the process. */
export type Poll = 'r' | 'w' | 'sent';

/** What an io watcher needs of a Stream, which explains these members. */
export interface Watchable {
  readonly loop: Loop;
  readonly kind: string;
  readonly closed: boolean;
  readonly label: string;
  isReady(poll: Poll): boolean;
  addWatcher(watcher: IoWatcher): void;
  removeWatcher(watcher: IoWatcher): void;
}

export class IoWatcher extends BaseWatcher {
  readonly stream: Watchable;
  readonly poll: Poll;
  previous: IoWatcher | undefined = undefined;
  next: IoWatcher | undefined = undefined;
  private readonly callback: (watcher: Watcher) => void;

  constructor(stream: Watchable, poll: Poll, callback: (watcher: Watcher) => void) {
    super(stream.loop);
    this.stream = stream;
    this.poll = poll;
    this.callback = callback;
  }

  override get external(): boolean {
    return this.stream.kind !== 'memory';
  }

  /** A closed stream has no events, so a watcher on it is stopped from the start. */
  override start(): this {
    return this.stream.closed ? this : super.start();
  }

  fire(): void {
    if (this.active && this.stream.isReady(this.poll)) this.call(this.callback, this);
  }

  /** Reports that the stream was closed while this watcher was active. */
  orphan(): void {
    this.stop();
  }

  protected override attach(): void {
    super.attach();
    this.stream.addWatcher(this);
  }

  protected override detach(): void {
    super.detach();
    this.stream.removeWatcher(this);
  }

  protected describe(): [string, string] {
    return ['io', `${this.poll === 'r' ? 'reading from' : 'writing to'} ${this.stream.label}`];
  }
}
