import type { Trace } from '../trace/trace.js';

/** The disk of one machine. Its state survives restarts. */
export class Disk {
  private readonly machine: string;
  private readonly trace: Trace;
  /** Each reason why the disk is full: the scenario's `setDiskFull`, and each `diskFull` fault that lasts. */
  private reasons = 0;
  private endManualFill: (() => void) | undefined;

  constructor(machine: string, trace: Trace) {
    this.machine = machine;
    this.trace = trace;
  }

  get full(): boolean {
    return this.reasons > 0;
  }

  /** Sets the scenario's own reason. A fault keeps the disk full whatever this says. */
  setFull(full: boolean): void {
    if (full) {
      this.endManualFill ??= this.fill();
    } else {
      this.endManualFill?.();
      this.endManualFill = undefined;
    }
  }

  /** Makes the disk full, and returns the function that ends that. */
  fill(): () => void {
    if (this.reasons++ === 0) this.trace.record('diskFull', this.machine).text = 'true';
    const endOutage = this.trace.beginOutage({ kind: 'diskFull', machines: [this.machine] });
    return () => {
      endOutage();
      if (--this.reasons === 0) this.trace.record('diskFull', this.machine).text = 'false';
    };
  }

  /** Loses what was not synced. The machine must be down. */
  losePower(): void {
    this.trace.record('powerLoss', this.machine);
  }
}
