import type { Random } from '../random.js';
import { type Clock, TICK } from '../time/clock.js';
import type { Fragment } from '../trace/payloads.js';
import type { Flow, Trace } from '../trace/trace.js';
import type { Machine } from './machine.js';

export type Latency = readonly [min: number, max: number];

/** How the network treats traffic. `SimOptions` explains each. */
export interface Conditions {
  readonly latency: Latency;
  readonly fragment: boolean;
  readonly loss: number;
}

/** The path from one machine to another, in that direction only. */
export interface Link {
  readonly conditions: Conditions;
  /** All links share one sequence, so adding, removing or moving a draw changes the trace of every seed. */
  readonly random: Random;
  now(): number;
  /** Returns the arrival time of a packet that is sent now. */
  drawArrival(): number;
  /** Calls `arrive` at `at`. If the machines are partitioned then, the packet is sent again when they are healed. */
  carry(at: number, arrive: () => void): void;
  /** Adds traffic that has arrived to the trace. */
  record(kind: string, payload?: readonly Fragment[]): void;
}

/** One active partition, which holds the packets of `senders`. */
interface Barrier {
  readonly senders: readonly Machine[];
  /** Whether the scenario created the partition, and not a fault. */
  readonly manual: boolean;
  readonly endOutage: () => void;
}

/** The partitions and latency overrides between two machines. */
interface PairState {
  barriers: Barrier[];
  /** The packets that the barriers hold, oldest first. */
  held: { readonly from: Machine; sendAgain(): void }[];
  latency: Latency | undefined;
  /** The extra latency of each active `slow` fault. */
  readonly delays: number[];
}

/** The links between all machines: they delay packets, and hold them during a partition. */
export class Links {
  private readonly conditions: Conditions;
  private readonly clock: Clock;
  private readonly random: Random;
  private readonly trace: Trace;
  private readonly pairs = new Map<string, PairState>();

  constructor(conditions: Conditions, clock: Clock, random: Random, trace: Trace) {
    this.conditions = conditions;
    this.clock = clock;
    this.random = random;
    this.trace = trace;
  }

  between(from: Machine, to: Machine, flow: Flow): Link {
    return {
      conditions: this.conditions,
      random: this.random,
      now: () => this.clock.now,
      drawArrival: () => this.drawArrival(from, to),
      carry: (at, arrive) => this.carry(from, to, at, arrive),
      record: (kind, payload) => this.trace.recordTraffic(kind, from.name, to.name, flow, payload),
    };
  }

  /** Starts a partition for the scenario, which lasts until `heal`. */
  partition(a: Machine, b: Machine, oneWay: boolean): void {
    const manual = this.pairOf(a, b).barriers.filter((barrier) => barrier.manual);
    if (!holds(manual, a) || !(oneWay || holds(manual, b))) this.addBarrier(a, b, oneWay, true);
  }

  heal(a: Machine, b: Machine): void {
    this.removeBarriers(a, b, (barrier) => barrier.manual);
  }

  /** Starts a partition for a fault, and returns the function that ends it. */
  block(a: Machine, b: Machine, oneWay: boolean): () => void {
    const added = this.addBarrier(a, b, oneWay, false);
    return () => this.removeBarriers(a, b, (barrier) => barrier === added);
  }

  /** Adds `latency` to each packet in both directions, and returns the function that removes it. */
  slow(a: Machine, b: Machine, latency: number): () => void {
    const { delays } = this.pairOf(a, b);
    const endOutage = this.trace.beginOutage({ kind: 'slow', machines: [a.name, b.name], latency });
    delays.push(latency);
    return () => {
      delays.splice(delays.indexOf(latency), 1);
      endOutage();
    };
  }

  setLatency(a: Machine, b: Machine, latency: Latency): void {
    this.pairOf(a, b).latency = latency;
  }

  private addBarrier(a: Machine, b: Machine, oneWay: boolean, manual: boolean): Barrier {
    const { barriers } = this.pairOf(a, b);
    const senders = oneWay ? [a] : [a, b];
    if (senders.some((sender) => !holds(barriers, sender))) this.trace.record('partition', a.name, b.name);
    const endOutage = this.trace.beginOutage({ kind: 'partition', machines: [a.name, b.name], oneWay });
    const barrier = { senders, manual, endOutage };
    barriers.push(barrier);
    return barrier;
  }

  private removeBarriers(a: Machine, b: Machine, chosen: (barrier: Barrier) => boolean): void {
    const pair = this.pairOf(a, b);
    const removed = pair.barriers.filter(chosen);
    pair.barriers = pair.barriers.filter((barrier) => !chosen(barrier));
    for (const barrier of removed) barrier.endOutage();
    const freed = [a, b].filter((sender) => holds(removed, sender) && !holds(pair.barriers, sender));
    if (freed.length === 0) return;
    this.trace.record('heal', a.name, b.name);
    const { held } = pair;
    pair.held = held.filter(({ from }) => !freed.includes(from));
    for (const packet of held) if (freed.includes(packet.from)) packet.sendAgain();
  }

  private drawArrival(from: Machine, to: Machine): number {
    const pair = this.find(from, to);
    const [min, max] = pair?.latency ?? this.conditions.latency;
    const added = pair?.delays.reduce((sum, delay) => sum + delay, 0) ?? 0;
    return this.clock.after(min + this.random.below((max - min) / TICK) * TICK + added);
  }

  private carry(from: Machine, to: Machine, at: number, arrive: () => void): void {
    const run = (): void => {
      const pair = this.find(from, to);
      if (!pair || !holds(pair.barriers, from)) arrive();
      else pair.held.push({ from, sendAgain: () => this.carry(from, to, this.drawArrival(from, to), arrive) });
    };
    this.clock.schedule({ at, run });
  }

  private find(a: Machine, b: Machine): PairState | undefined {
    return this.pairs.size > 0 ? this.pairs.get(pairKey(a, b)) : undefined;
  }

  private pairOf(a: Machine, b: Machine): PairState {
    const pair = this.find(a, b) ?? { barriers: [], held: [], latency: undefined, delays: [] };
    this.pairs.set(pairKey(a, b), pair);
    return pair;
  }
}

function holds(barriers: readonly Barrier[], sender: Machine): boolean {
  return barriers.some(({ senders }) => senders.includes(sender));
}

/** Returns a key that is the same for both directions. */
function pairKey(a: Machine, b: Machine): string {
  return a.ip < b.ip ? `${a.ip} ${b.ip}` : `${b.ip} ${a.ip}`;
}
