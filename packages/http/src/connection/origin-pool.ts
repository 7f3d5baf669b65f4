import { AnyEventError, type CondVar, condvar, type Future, timer, type Watcher } from '@anyevent/core';
import { Connection, type ConnectionOwner } from './connection.js';
import type { Route } from './route.js';

export interface PoolLimits {
  readonly maxPerHost: number;
  readonly idleTimeout: number;
}

interface QueuedRequest {
  readonly slot: CondVar<Connection>;
  /** A timer that never fires. The end of the request's scope stops it, and the waiter is then skipped. */
  readonly scopeWatcher: Watcher;
  previous: QueuedRequest | undefined;
  next: QueuedRequest | undefined;
}

export function disposedError(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the pool was disposed');
}

/** A pool's connections to one origin, and the queue of requests that wait for one. */
export class OriginPool implements ConnectionOwner {
  private readonly limits: PoolLimits;
  private readonly onEmpty: () => void;
  private readonly connections = new Set<Connection>();
  /** The idle connections, most recently used last. */
  private readonly idle: Connection[] = [];
  private first: QueuedRequest | undefined;
  private last: QueuedRequest | undefined;
  private disposed = false;

  constructor(limits: PoolLimits, onEmpty: () => void) {
    this.limits = limits;
    this.onEmpty = onEmpty;
  }

  /** Returns a slot in the pool, or a Future for one. It prefers a slot with an open connection for `route`. */
  acquire(route: Route): Connection | Future<Connection> {
    const match = this.idle.findLastIndex((connection) => connection.serves(route));
    if (match >= 0) return this.takeIdle(match);
    if (this.connections.size < this.limits.maxPerHost) {
      const connection = new Connection(this);
      this.connections.add(connection);
      return connection;
    }
    if (this.idle.length > 0) return this.takeIdle(0);

    const slot = this.enqueue();
    for (const connection of this.connections) if (connection.abandoned) this.release(connection);
    return slot;
  }

  release(connection: Connection): void {
    if (!connection.clean) connection.destroy();
    const slot = this.dequeue();
    if (slot) {
      slot.send(connection);
    } else if (connection.clean && this.limits.idleTimeout > 0 && !this.disposed) {
      this.idle.push(connection);
      connection.park(this.limits.idleTimeout);
    } else {
      this.forget(connection);
    }
  }

  forget(connection: Connection): void {
    connection.destroy();
    const index = this.idle.indexOf(connection);
    if (index >= 0) this.idle.splice(index, 1);
    if (this.connections.delete(connection) && this.connections.size === 0) this.onEmpty();
  }

  dispose(): void {
    this.disposed = true;
    for (const connection of this.idle.splice(0)) this.forget(connection);
    for (let slot = this.dequeue(); slot; slot = this.dequeue()) slot.croak(disposedError());
  }

  private takeIdle(index: number): Connection {
    const connection = (index === this.idle.length - 1 ? this.idle.pop() : this.idle.splice(index, 1)[0]) as Connection;
    connection.unpark();
    return connection;
  }

  /** Queues a request. Cancelling the result removes the request, and the queue keeps no reference to it. */
  private enqueue(): Future<Connection> {
    const slot = condvar<Connection>({ onCancel: () => this.remove(waiter) });
    const waiter: QueuedRequest = {
      slot,
      scopeWatcher: timer(Infinity, () => {}),
      previous: this.last,
      next: undefined,
    };
    if (this.last) this.last.next = waiter;
    else this.first = waiter;
    this.last = waiter;
    return slot;
  }

  private dequeue(): CondVar<Connection> | undefined {
    for (let waiter = this.first; waiter; waiter = this.first) {
      const isWanted = waiter.scopeWatcher.active;
      this.remove(waiter);
      if (isWanted) return waiter.slot;
    }
    return undefined;
  }

  private remove(waiter: QueuedRequest): void {
    const { previous, next } = waiter;
    if (!previous && this.first !== waiter) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    waiter.previous = waiter.next = undefined;
    waiter.scopeWatcher.stop();
  }
}
