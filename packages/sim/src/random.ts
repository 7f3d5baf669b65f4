/** Scrambles 32 bits, so that neighbouring inputs produce unrelated outputs. */
function scramble(bits: number): number {
  const first = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** One seed produces an independent sequence for each purpose. Stored seeds depend on these numbers. */
const PURPOSES = { network: 0, scenario: 1, program: 2, chaos: 8, disk: 9 } as const;

/**
 * A seeded generator that scrambles a counter. It uses only integer arithmetic, so every runtime gets the same numbers.
 */
export class Random {
  private readonly key: number;
  private counter: number;

  /** `owner` distinguishes sequences that have the same purpose. */
  constructor(seed: number, purpose: keyof typeof PURPOSES, owner = '') {
    this.counter = scramble(seed | 0);
    const key = scramble(scramble(Math.floor(seed / 2 ** 32) ^ this.counter) + PURPOSES[purpose]);
    this.key = [...owner].reduce((mixed, letter) => scramble(mixed + (letter.codePointAt(0) as number)), key);
  }

  /** Returns an independent sequence, which does not depend on how many numbers this one has produced. */
  branch(name: string): Random {
    return new Random(this.key, 'program', name);
  }

  /** Returns a number from 0 up to, but not including, 1. */
  next(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return (scramble(scramble(this.counter) ^ this.key) >>> 0) / 2 ** 32;
  }

  /** Returns an integer from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(share: number): boolean {
    return this.next() < share;
  }
}
