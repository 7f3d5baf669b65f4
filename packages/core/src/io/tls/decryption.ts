import { type Bytes, concat, EMPTY, type TlsSession } from '../../runtime/index.js';
import { RecordTracker } from './records.js';

/** This many calls are enough to keep a session in another thread busy. */
const MAX_IN_FLIGHT = 16;

/** Passes incoming bytes to a session, but holds back those that may follow the end of TLS. */
export class Decryption {
  /** The number of unanswered calls of `decrypt`. */
  inFlight = 0;
  private pending: Bytes = EMPTY;
  private readonly records = new RecordTracker();

  get isIdle(): boolean {
    return this.inFlight === 0 && this.pending.length === 0;
  }

  get wantsBytes(): boolean {
    return this.pending.length === 0 && this.inFlight < MAX_IN_FLIGHT;
  }

  add(bytes: Bytes): void {
    this.pending = this.pending.length === 0 ? bytes : concat([this.pending, bytes]);
  }

  /** Passes one chunk to the session. Returns false if none can be passed now. */
  feed(session: TlsSession): boolean {
    const { pending, records } = this;
    if (pending.length === 0 || (records.atPossibleEnd && this.inFlight > 0)) return false;
    const length = records.scan(pending);
    this.pending = length === pending.length ? EMPTY : pending.subarray(length);
    if (length > 0) {
      this.inFlight++;
      session.decrypt(length === pending.length ? pending : pending.subarray(0, length));
    }
    return true;
  }

  /** Removes and returns the bytes that followed the end of TLS. */
  takeRest(): Bytes {
    const rest = this.pending;
    this.pending = EMPTY;
    return rest;
  }
}
