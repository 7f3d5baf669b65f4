import { AnyEventError, activeWatchers, type Backend, Handle, type HandleOptions } from '@anyevent/core';
import { builtin, interruptible } from './host.js';

/** The state of one run of a check. Resources registered here are released however the check ends. */
export class CheckContext {
  readonly backend: Backend;
  /** The time limit, in real milliseconds. */
  readonly limit: number;
  private readonly started = performance.now();
  private readonly cleanups: (() => void)[] = [];

  constructor(backend: Backend, limit: number) {
    this.backend = backend;
    this.limit = limit;
  }

  /** Whether the time limit has passed. A busy loop must check this, because it may keep real timers from firing. */
  get isOverdue(): boolean {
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

  /** Returns a path in a new, empty temporary folder. */
  tempPath(name: string): string {
    const fs = builtin('node:fs');
    const { join } = builtin('node:path');
    const folder = fs.mkdtempSync(join(builtin('node:os').tmpdir(), 'anyevent-'));
    this.defer(() => fs.rmSync(folder, { recursive: true, force: true }));
    return join(folder, name);
  }

  /** Runs code that calls `recv()`, and interrupts it at the time limit. No timer could end such a hang. */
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

  /** Runs the clean-ups, latest first. One that throws does not prevent the others. */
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
