import type { Future, Handle, Wait } from '@anyevent/core';

/** Controls a Handle's `timeout`, so that it measures only the time spent waiting for the server. */
export class InactivityTimeout {
  private readonly handle: Handle;
  private limit: number;
  /** The number of waits for the caller. The upload and the download can both be waiting. */
  private exemptWaits = 0;

  constructor(handle: Handle) {
    this.handle = handle;
    this.limit = handle.timeout;
  }

  /** Restarts the timeout. A limit of 0 turns it off. */
  restart(limit = this.limit): void {
    this.limit = limit;
    const timeout = this.exemptWaits > 0 ? 0 : limit;
    if (this.handle.timeout === timeout) this.handle.resetTimeout();
    else this.handle.timeout = timeout;
  }

  /** Waits for one of the caller's Futures, with the timeout suspended. */
  *exempt<T>(future: Future<T>): Generator<Wait, T, unknown> {
    this.exemptWaits++;
    this.restart();
    try {
      return yield* future;
    } finally {
      this.exemptWaits--;
      this.restart();
    }
  }
}
