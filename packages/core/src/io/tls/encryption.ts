import type { TlsSession } from '../../runtime/index.js';
import { type Bytes, EMPTY } from '../../runtime/index.js';

/** Gives outgoing bytes to a session, and close_notify after the last of them. */
export class Encryption {
  /** Calls of `encrypt` and `end` that have not been answered. */
  inFlight = 0;
  /** 'wanted' lasts until the handshake is over. */
  closeNotify: 'no' | 'wanted' | 'given' = 'no';
  private lastWords: Bytes = EMPTY;

  /** One piece at a time, as Node copies several into one. */
  get hasRoom(): boolean {
    return this.closeNotify === 'no' && this.inFlight === 0;
  }

  /** Whether a call of `encrypt` is unanswered. That of `end` is the last to be answered. */
  get hasDataInFlight(): boolean {
    return this.inFlight > (this.closeNotify === 'given' ? 1 : 0);
  }

  get holdsBytes(): boolean {
    return this.lastWords.length > 0;
  }

  feed(session: TlsSession, bytes: Bytes): void {
    this.inFlight++;
    session.encrypt(bytes);
  }

  /** Asks for close_notify, after `lastWords`. */
  stop(lastWords: Bytes): void {
    if (this.closeNotify !== 'no') return;
    this.closeNotify = 'wanted';
    this.lastWords = lastWords;
  }

  /** Carries out a `stop`. Only after the handshake. */
  finish(session: TlsSession): void {
    const { lastWords } = this;
    if (this.closeNotify !== 'wanted') return;
    this.lastWords = EMPTY;
    // A session may answer inside the call, and that answer must not be taken for close_notify's.
    if (lastWords.length > 0) this.feed(session, lastWords);
    this.closeNotify = 'given';
    this.inFlight++;
    session.end();
  }
}
