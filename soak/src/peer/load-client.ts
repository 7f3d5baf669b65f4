import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

/** The steps that a client of the `serving` scenario can take. Each step checks the server's response. */
export interface LoadClient {
  /** The minimum and maximum delay between steps, in ms. */
  readonly stepDelay: readonly [number, number];
  exchange(): Promise<void>;
  stall(): Promise<void>;
  /** The client disconnects after this step. */
  flood(): Promise<void>;
  reset(): Promise<void>;
  leave(): Promise<void>;
}

/** Waits for the length of a stall. */
export function stallDelay(): Promise<void> {
  return sleep(randomInt(1000, 5000));
}

export function randomSize(): number {
  return randomInt(randomInt(100) === 0 ? 65_536 : 512);
}
