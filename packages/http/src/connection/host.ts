import { AnyEventError, type CondVar, condvar, type Future, timer, type Watcher } from '@anyevent/core';
import { Connection, type Owner } from './connection.js';
import type { Route } from './route.js';

export interface Limits {
  readonly maxPerHost: number;
  readonly idleTimeout: number;
}

interface Waiter {
  readonly turn: CondVar<Connection>;
  /** A timer that never fires. The waiter is skipped once an abort, a cancellation or its scope's end has stopped it. */
  readonly wanted: Watcher;
  next: Waiter | undefined;
}

export function disposedError(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the pool was disposed');
}

/** A pool's connections to one origin, and the requests that wait for one: first come, first served. */
export class Host implements Owner {
  private readonly limits: Limits;
  private readonly onEmpty: () => void;
  private readonly connections = new Set<Connection>();
  /** The most recently used is last. */
  private readonly idle: Connection[] = [];
  private first: Waiter | undefined;
  private last: Waiter | undefined;
  private disposed = false;

  constructor(limits: Limits, onEmpty: () => void) {
    this.limits = limits;
    this.onEmpty = onEmpty;
  }

  /** A place in the pool, with an open connection for `route` if there is one. */
  acquire(route: Route, signal: AbortSignal | undefined): Connection | Future<Connection> {
    const match = this.idle.findLastIndex((connection) => connection.serves(route));
    if (match >= 0) return this.wake(match);
    if (this.connections.size < this.limits.maxPerHost) {
      const connection = new Connection(this);
      this.connections.add(connection);
      return connection;
    }
    if (this.idle.length > 0) return this.wake(0);

    const turn = this.enqueue(signal);
    for (const connection of this.connections) if (connection.abandoned) this.release(connection);
    return turn;
  }

  release(connection: Connection): void {
    if (!connection.clean) connection.destroy();
    const turn = this.dequeue();
    if (turn) {
      turn.send(connection);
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
    for (let turn = this.dequeue(); turn; turn = this.dequeue()) turn.croak(disposedError());
  }

  private wake(index: number): Connection {
    const connection = (index === this.idle.length - 1 ? this.idle.pop() : this.idle.splice(index, 1)[0]) as Connection;
    connection.unpark();
    return connection;
  }

  private enqueue(signal: AbortSignal | undefined): Future<Connection> {
    const wanted = timer(Infinity, () => {}, { signal });
    const waiter: Waiter = { turn: condvar({ onCancel: () => wanted.stop() }), wanted, next: undefined };
    if (this.last) this.last.next = waiter;
    else this.first = waiter;
    this.last = waiter;
    return waiter.turn;
  }

  private dequeue(): CondVar<Connection> | undefined {
    while (this.first) {
      const { turn, wanted, next } = this.first;
      this.first = next;
      if (!next) this.last = undefined;
      if (!wanted.active) continue;
      wanted.stop();
      return turn;
    }
    return undefined;
  }
}
