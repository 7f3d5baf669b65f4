import type { Random } from '../random.js';
import { type Clock, TICK } from '../time/clock.js';
import type { Trace } from '../trace.js';
import type { Machine } from './machine.js';

/** How the network treats traffic. `SimOptions` explains each. */
export interface Conditions {
  readonly latency: readonly [min: number, max: number];
  readonly fragment: boolean;
  readonly loss: number;
}

/** The way from one machine to another, in that direction only. */
export interface Link {
  readonly conditions: Conditions;
  /** One sequence serves all links. So a draw that is added, dropped or moved changes the trace of every seed. */
  readonly random: Random;
  now(): number;
  /** When a packet that leaves now would arrive. */
  drawArrival(): number;
  /** Calls `arrive` at `at`. If the machines are partitioned then, the trip starts again when they are healed. */
  carry(at: number, arrive: () => void): void;
  /** Adds traffic that has arrived to the trace. */
  record(kind: string, size?: number): void;
  /** What was just recorded carries TLS records. */
  markTls(): void;
}

/** The links between all machines: they delay packets, and hold them during a partition. */
export class Links {
  private readonly conditions: Conditions;
  private readonly clock: Clock;
  private readonly random: Random;
  private readonly trace: Trace;
  /** For each pair of machines that is partitioned: a function for each held packet, which sends it again. */
  private readonly partitions = new Map<string, (() => void)[]>();

  constructor(conditions: Conditions, clock: Clock, random: Random, trace: Trace) {
    this.conditions = conditions;
    this.clock = clock;
    this.random = random;
    this.trace = trace;
  }

  between(from: Machine, to: Machine): Link {
    return {
      conditions: this.conditions,
      random: this.random,
      now: () => this.clock.now,
      drawArrival: () => this.drawArrival(),
      carry: (at, arrive) => this.carry(from, to, at, arrive),
      record: (kind, size) => this.trace.record(kind, from.name, to.name, size),
      markTls: () => this.trace.markTls(),
    };
  }

  partition(a: Machine, b: Machine): void {
    if (this.partitions.has(pairKey(a, b))) return;
    this.partitions.set(pairKey(a, b), []);
    this.trace.record('partition', a.name, b.name);
  }

  heal(a: Machine, b: Machine): void {
    const held = this.partitions.get(pairKey(a, b));
    if (!held) return;
    this.partitions.delete(pairKey(a, b));
    this.trace.record('heal', a.name, b.name);
    for (const sendAgain of held) sendAgain();
  }

  private drawArrival(): number {
    const [min, max] = this.conditions.latency;
    return this.clock.after(min + this.random.below((max - min) / TICK) * TICK);
  }

  private carry(from: Machine, to: Machine, at: number, arrive: () => void): void {
    const run = (): void => {
      const held = this.partitions.size > 0 ? this.partitions.get(pairKey(from, to)) : undefined;
      if (held) held.push(() => this.carry(from, to, this.drawArrival(), arrive));
      else arrive();
    };
    this.clock.schedule({ at, run });
  }
}

/** The same for both directions. */
function pairKey(a: Machine, b: Machine): string {
  return a.ip < b.ip ? `${a.ip} ${b.ip}` : `${b.ip} ${a.ip}`;
}
