import { AnyEventError, type CondVar, condvar, type Future, timer, type Watcher } from '@anyevent/core';
import { Connection, type Owner } from './connection.js';
import type { Route } from './route.js';

export interface Limits {
  readonly maxPerHost: number;
  readonly idleTimeout: number;
}

interface Waiter {
  readonly turn: CondVar<Connection>;
  /** A timer that never fires. The end of the request's scope stops it, and the waiter is then skipped. */
  readonly wanted: Watcher;
  previous: Waiter | undefined;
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
  acquire(route: Route): Connection | Future<Connection> {
    const match = this.idle.findLastIndex((connection) => connection.serves(route));
    if (match >= 0) return this.wake(match);
    if (this.connections.size < this.limits.maxPerHost) {
      const connection = new Connection(this);
      this.connections.add(connection);
      return connection;
    }
    if (this.idle.length > 0) return this.wake(0);

    const turn = this.enqueue();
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

  /** Cancelling the result takes the request out of the queue, which then holds nothing of it. */
  private enqueue(): Future<Connection> {
    const turn = condvar<Connection>({ onCancel: () => this.remove(waiter) });
    const waiter: Waiter = { turn, wanted: timer(Infinity, () => {}), previous: this.last, next: undefined };
    if (this.last) this.last.next = waiter;
    else this.first = waiter;
    this.last = waiter;
    return turn;
  }

  private dequeue(): CondVar<Connection> | undefined {
    for (let waiter = this.first; waiter; waiter = this.first) {
      const isWanted = waiter.wanted.active;
      this.remove(waiter);
      if (isWanted) return waiter.turn;
    }
    return undefined;
  }

  private remove(waiter: Waiter): void {
    const { previous, next } = waiter;
    if (!previous && this.first !== waiter) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    waiter.previous = waiter.next = undefined;
    waiter.wanted.stop();
  }
}
