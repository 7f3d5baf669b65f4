import type { TlsSession } from '../../runtime/index.js';
import { type Bytes, concat, EMPTY } from '../../runtime/index.js';
import { RecordTracker } from './records.js';

/** Enough to keep a session in another thread busy. */
const MAX_IN_FLIGHT = 16;

/** Gives incoming bytes to a session, but none that may lie past the end of TLS. */
export class Decryption {
  /** Calls of `decrypt` that have not been answered. */
  inFlight = 0;
  private unfed: Bytes = EMPTY;
  private readonly records = new RecordTracker();

  get isIdle(): boolean {
    return this.inFlight === 0 && this.unfed.length === 0;
  }

  get wantsBytes(): boolean {
    return this.unfed.length === 0 && this.inFlight < MAX_IN_FLIGHT;
  }

  add(bytes: Bytes): void {
    this.unfed = this.unfed.length === 0 ? bytes : concat([this.unfed, bytes]);
  }

  /** Feeds one piece, and returns false if none can be fed now. */
  feed(session: TlsSession): boolean {
    const { unfed, records } = this;
    if (unfed.length === 0 || (records.atPossibleEnd && this.inFlight > 0)) return false;
    const length = records.scan(unfed);
    this.unfed = length === unfed.length ? EMPTY : unfed.subarray(length);
    if (length > 0) {
      this.inFlight++;
      session.decrypt(length === unfed.length ? unfed : unfed.subarray(0, length));
    }
    return true;
  }

  /** What came after the end of TLS. */
  takeRest(): Bytes {
    const rest = this.unfed;
    this.unfed = EMPTY;
    return rest;
  }
}
