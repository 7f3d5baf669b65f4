import type { IoWatcher, Poll, Watchable } from './io-watcher.js';

/** A stream's active io watchers. Most streams have one at a time, which is kept without a list to save memory. */
export type Watchers = IoWatcher | WatcherList | undefined;

export function withWatcher(watchers: Watchers, watcher: IoWatcher): Watchers {
  if (!watchers) return watcher;
  return (watchers instanceof WatcherList ? watchers : new WatcherList().add(watchers)).add(watcher);
}

export function withoutWatcher(watchers: Watchers, watcher: IoWatcher): Watchers {
  return watchers instanceof WatcherList ? watchers.remove(watcher) : undefined;
}

export function anyReady(watchers: Watchers, stream: Watchable): boolean {
  if (watchers instanceof WatcherList) return watchers.anyReady(stream);
  return watchers !== undefined && stream.isReady(watchers.poll);
}

export function hasReaders(watchers: Watchers): boolean {
  return watchers instanceof WatcherList ? watchers.readers > 0 : watchers?.poll === 'r';
}

export function snapshot(watchers: Watchers): IoWatcher[] {
  if (watchers instanceof WatcherList) return watchers.snapshot();
  return watchers ? [watchers] : [];
}

/** Several watchers, oldest first. The list is linked through them, so that removing one takes constant time. */
class WatcherList {
  readers = 0;
  private first: IoWatcher | undefined = undefined;
  private last: IoWatcher | undefined = undefined;
  private writers = 0;
  private flushers = 0;

  add(watcher: IoWatcher): this {
    watcher.previous = this.last;
    if (this.last) this.last.next = watcher;
    else this.first = watcher;
    this.last = watcher;
    this.count(watcher.poll, 1);
    return this;
  }

  remove(watcher: IoWatcher): this {
    const { previous, next } = watcher;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    watcher.previous = undefined;
    watcher.next = undefined;
    this.count(watcher.poll, -1);
    return this;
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
