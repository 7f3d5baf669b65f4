import type { Trace } from '../trace/trace.js';

/** The date at which every run starts. */
export const EPOCH = Date.UTC(2026, 0, 1);

/** The wall clock of one machine. It follows virtual time, with a skew that survives restarts. */
export class WallClock {
  private readonly machine: string;
  private readonly clock: { readonly now: number };
  private readonly trace: Trace;
  private manualSkew = 0;
  /** The offset of each `skew` fault that lasts. */
  private readonly offsets: number[] = [];
  private skew = 0;

  constructor(machine: string, clock: { readonly now: number }, trace: Trace) {
    this.machine = machine;
    this.clock = clock;
    this.trace = trace;
  }

  /** Returns the milliseconds since 1970. */
  time(): number {
    return EPOCH + this.clock.now + this.skew;
  }

  /** Replaces the scenario's own skew. The offsets of faults are added to it. */
  setSkew(ms: number): void {
    this.manualSkew = ms;
    this.update();
  }

  /** Adds a fault's offset, and returns the function that removes it. */
  addOffset(offset: number): () => void {
    this.offsets.push(offset);
    this.update();
    const endOutage = this.trace.beginOutage({ kind: 'skew', machines: [this.machine], offset });
    return () => {
      this.offsets.splice(this.offsets.indexOf(offset), 1);
      endOutage();
      this.update();
    };
  }

  private update(): void {
    this.skew = this.offsets.reduce((sum, offset) => sum + offset, this.manualSkew);
    this.trace.record('skew', this.machine).text = `${this.skew > 0 ? '+' : ''}${this.skew} ms`;
  }
}
