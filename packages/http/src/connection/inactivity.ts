import type { Future, Handle, Wait } from '@anyevent/core';

/** The `timeout` of a Handle, which is to measure only the time in which the server keeps us waiting. */
export class Inactivity {
  private readonly handle: Handle;
  private limit: number;
  /** The upload and the download can both be waiting for the caller. */
  private exemptWaits = 0;

  constructor(handle: Handle) {
    this.handle = handle;
    this.limit = handle.timeout;
  }

  /** Starts the period again. A limit of 0 is none. */
  restart(limit = this.limit): void {
    this.limit = limit;
    const timeout = this.exemptWaits > 0 ? 0 : limit;
    if (this.handle.timeout === timeout) this.handle.resetTimeout();
    else this.handle.timeout = timeout;
  }

  /** Waits for something of the caller's, with the period stopped. */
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
