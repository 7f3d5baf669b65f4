import { AnyEventError, activeWatchers, type Backend, Handle, type HandleOptions } from '@anyevent/core';
import { builtin, interruptible } from './host.js';

/** One run of a check. What it owns is released however the check ends. */
export class Trial {
  readonly backend: Backend;
  /** In milliseconds of the host's clock. */
  readonly limit: number;
  private readonly started = performance.now();
  private readonly cleanups: (() => void)[] = [];

  constructor(backend: Backend, limit: number) {
    this.backend = backend;
    this.limit = limit;
  }

  /** For a loop that may give the host's timers no chance to end it. */
  get overdue(): boolean {
    return performance.now() - this.started > this.limit;
  }

  own<T extends Disposable>(resource: T): T {
    this.defer(() => resource[Symbol.dispose]());
    return resource;
  }

  defer(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  handle(options: HandleOptions): Handle {
    const handle = new Handle(options);
    this.defer(() => handle.destroy());
    return handle;
  }

  /** A path in a new, empty folder. */
  scratchPath(name: string): string {
    const fs = builtin('node:fs');
    const { join } = builtin('node:path');
    const folder = fs.mkdtempSync(join(builtin('node:os').tmpdir(), 'anyevent-'));
    this.defer(() => fs.rmSync(folder, { recursive: true, force: true }));
    return join(folder, name);
  }

  /** Runs code that calls `recv()`, during which no timer of the host's could end a hang. */
  blocking<T>(body: () => T): T {
    return interruptible(body, this.limit, () => this.timedOut());
  }

  timedOut(): AnyEventError {
    return new AnyEventError('ETIMEDOUT', `no result in ${this.limit} ms; active watchers: ${this.describeWatchers()}`);
  }

  describeWatchers(): string {
    const watchers = activeWatchers().map(({ kind, description }) => `${kind} (${description})`);
    return [...new Set(watchers)].join(', ') || 'none';
  }

  /** Latest first. One that throws does not hold up the others. */
  release(): void {
    const cleanup = this.cleanups.pop();
    if (!cleanup) return;
    try {
      cleanup();
    } finally {
      this.release();
    }
  }
}
