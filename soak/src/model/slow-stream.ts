import * as ae from '@anyevent/core';
import { type Loop, Stream } from '@anyevent/core/backend';
import type { Rng } from '../harness/rng.js';

/** A stream that delays each write and may then lose it, like one backed by a thread or a full pipe. */
export class SlowStream extends Stream {
  /** The write that was lost. */
  lost: Uint8Array | undefined;
  private readonly below: ae.ByteStream;
  private readonly rng: Rng;
  private readonly failureRate: number;
  private reader: ae.Watcher | undefined;
  /** The operation to run after the delayed write. */
  private pendingEnd: 'shutdown' | 'close' | undefined;

  /** `below` must have room for anything. `failureRate` is the share of writes that fail. */
  constructor(loop: Loop, below: ae.ByteStream, rng: Rng, failureRate: number) {
    super(loop);
    this.below = below;
    this.rng = rng;
    this.failureRate = failureRate;
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  protected get hasRoom(): boolean {
    return !this.sending;
  }

  protected send(bytes: Uint8Array): number {
    const copy = new Uint8Array(bytes);
    this.setSending(true);
    ae.timer(this.rng.pick([0, 1, 3]), () => this.forward(copy));
    return copy.length;
  }

  protected sendEnd(): void {
    this.pendingEnd = 'shutdown';
    this.runPendingEnd();
  }

  protected release(): void {
    this.reader?.stop();
    this.pendingEnd = 'close';
    this.runPendingEnd();
  }

  protected override resume(): void {
    this.reader = ae.io(this.below, 'r', (watcher) => {
      const bytes = this.below.read();
      if (bytes === 'eof') this.receiveEnd();
      if (bytes === 'eof' || (bytes !== 'again' && !this.receive(bytes))) watcher.stop();
    });
  }

  private forward(bytes: Uint8Array): void {
    try {
      if (this.rng.chance(this.failureRate)) throw new ae.AnyEventError('EIO', 'the write failed late');
      this.below.write(bytes);
    } catch (error) {
      this.lost = bytes;
      this.failWrites(error);
    }
    this.setSending(false);
    this.runPendingEnd();
  }

  private runPendingEnd(): void {
    if (!this.sending && this.pendingEnd) this.below[this.pendingEnd]();
  }
}
