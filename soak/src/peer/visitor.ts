import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

/** What a client of the `serving` scenario can do. Each step checks what the server gives it. */
export interface Visitor {
  /** The least and the most ms between steps. */
  readonly pace: readonly [number, number];
  talk(): Promise<void>;
  stall(): Promise<void>;
  /** It leaves afterwards. */
  flood(): Promise<void>;
  reset(): Promise<void>;
  leave(): Promise<void>;
}

/** The length of a stall. */
export function rest(): Promise<void> {
  return sleep(randomInt(1000, 5000));
}

export function someSize(): number {
  return randomInt(randomInt(100) === 0 ? 65_536 : 512);
}
