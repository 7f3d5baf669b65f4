import { type Bytes, EMPTY, type TlsSession } from '../../runtime/index.js';

/** Passes outgoing bytes to a session, followed by close_notify. */
export class Encryption {
  /** The number of unanswered calls of `encrypt` and `end`. */
  inFlight = 0;
  /** The state of our close_notify. It stays 'wanted' until the handshake has finished. */
  closeNotify: 'no' | 'wanted' | 'given' = 'no';
  private finalBytes: Bytes = EMPTY;

  /** Only one chunk is encrypted at a time, because Node would copy several into one buffer. */
  get hasRoom(): boolean {
    return this.closeNotify === 'no' && this.inFlight === 0;
  }

  /** Whether a call of `encrypt` is unanswered. The call of `end` is always answered last. */
  get hasDataInFlight(): boolean {
    return this.inFlight > (this.closeNotify === 'given' ? 1 : 0);
  }

  get holdsBytes(): boolean {
    return this.finalBytes.length > 0;
  }

  feed(session: TlsSession, bytes: Bytes): void {
    this.inFlight++;
    session.encrypt(bytes);
  }

  /** Requests close_notify, to be sent after `finalBytes`. */
  stop(finalBytes: Bytes): void {
    if (this.closeNotify !== 'no') return;
    this.closeNotify = 'wanted';
    this.finalBytes = finalBytes;
  }

  /** Carries out a requested `stop`. The handshake must have finished. */
  finish(session: TlsSession): void {
    const { finalBytes } = this;
    if (this.closeNotify !== 'wanted') return;
    this.finalBytes = EMPTY;
    // A session may answer synchronously, and that answer must not be mistaken for the answer to `end`.
    if (finalBytes.length > 0) this.feed(session, finalBytes);
    this.closeNotify = 'given';
    this.inFlight++;
    session.end();
  }
}
