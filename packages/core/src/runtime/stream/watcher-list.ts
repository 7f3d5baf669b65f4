import type { IoWatcher, Poll, Watchable } from './io-watcher.js';

/**
 * A stream's active io watchers. Most streams have one at a time, which is kept without a list to save memory. Only a
 * watcher has a `poll`, which is quicker to test than `instanceof`.
 */
export type Watchers = IoWatcher | WatcherList | undefined;

export function withWatcher(watchers: Watchers, watcher: IoWatcher): Watchers {
  if (!watchers) return watcher;
  return (watchers.poll ? new WatcherList().add(watchers) : watchers).add(watcher);
}

export function withoutWatcher(watchers: Watchers, watcher: IoWatcher): Watchers {
  return watchers?.poll ? undefined : watchers?.remove(watcher);
}

export function anyReady(watchers: Watchers, stream: Watchable): boolean {
  if (!watchers) return false;
  return watchers.poll ? stream.isReady(watchers.poll) : watchers.anyReady(stream);
}

export function hasReaders(watchers: Watchers): boolean {
  return watchers?.poll ? watchers.poll === 'r' : (watchers?.readers ?? 0) > 0;
}

export function snapshot(watchers: Watchers): IoWatcher[] {
  return watchers?.poll ? [watchers] : (watchers?.snapshot() ?? []);
}

/** Several watchers, oldest first. The list is linked through them, so that removing one takes constant time. */
class WatcherList {
  readonly poll = undefined;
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
