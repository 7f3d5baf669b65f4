import type { IoWatcher, Poll, Watchable } from './io-watcher.js';

/**
 * A stream's active io watchers, oldest first. The list is linked through them, so that removing one takes constant
 * time.
 */
export class WatcherList {
  private first: IoWatcher | undefined = undefined;
  private last: IoWatcher | undefined = undefined;
  private readers = 0;
  private writers = 0;
  private flushers = 0;

  get hasReaders(): boolean {
    return this.readers > 0;
  }

  add(watcher: IoWatcher): void {
    watcher.previous = this.last;
    if (this.last) this.last.next = watcher;
    else this.first = watcher;
    this.last = watcher;
    this.count(watcher.poll, 1);
  }

  remove(watcher: IoWatcher): void {
    const { previous, next } = watcher;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    watcher.previous = undefined;
    watcher.next = undefined;
    this.count(watcher.poll, -1);
  }

  anyReady(stream: Watchable): boolean {
    return (
      (this.readers > 0 && stream.isReady('r')) ||
      (this.writers > 0 && stream.isReady('w')) ||
      (this.flushers > 0 && stream.isReady('sent'))
    );
  }

  fire(): void {
    // Callbacks start and stop watchers, so more than one needs a snapshot.
    if (this.first === this.last) this.first?.fire();
    else for (const watcher of this.snapshot()) watcher.fire();
  }

  snapshot(): IoWatcher[] {
    const watchers: IoWatcher[] = [];
    for (let watcher = this.first; watcher; watcher = watcher.next) watchers.push(watcher);
    return watchers;
  }

  private count(poll: Poll, change: number): void {
    if (poll === 'r') this.readers += change;
    else if (poll === 'w') this.writers += change;
    else this.flushers += change;
  }
}
