const HEADER_SIZE = 5;
const FIRST_TYPE = 20;
const ALERT = 21;
const LAST_TYPE = 23;
/** TLS 1.3 sends an alert as a data record of this size: two bytes, the real type, and the tag. */
const ENCRYPTED_ALERT_SIZE = 19;

/**
 * Tracks the record boundaries of incoming TLS, to find the points at which TLS may have ended. A TLS library discards
 * whatever follows close_notify, so bytes past such a point are held back until it has processed the bytes before.
 */
export class RecordTracker {
  /** Whether the bytes of the last `scan` end at a point where TLS may have ended. */
  atPossibleEnd = false;
  private headerSeen = 0;
  private type = 0;
  private size = 0;
  private bodyLeft = 0;

  /** Returns how many of `bytes` may be passed to the library now. */
  scan(bytes: Uint8Array): number {
    const resumed = this.atPossibleEnd;
    this.atPossibleEnd = true;
    for (let at = 0; at < bytes.length; ) {
      if (this.headerSeen < HEADER_SIZE) {
        const byte = bytes[at] as number;
        // A padded alert can be detected only by the non-TLS byte that follows it.
        if (this.headerSeen === 0 && (byte < FIRST_TYPE || byte > LAST_TYPE) && !(resumed && at === 0)) return at;
        this.readHeader(byte);
        at++;
        continue;
      }
      const step = Math.min(this.bodyLeft, bytes.length - at);
      at += step;
      this.bodyLeft -= step;
      if (this.bodyLeft > 0) break;
      this.headerSeen = 0;
      if (this.type === ALERT || this.size <= ENCRYPTED_ALERT_SIZE) return at;
    }
    this.atPossibleEnd = false;
    return bytes.length;
  }

  private readHeader(byte: number): void {
    if (this.headerSeen++ === 0) this.type = byte;
    this.size = ((this.size << 8) | byte) & 0xffff;
    this.bodyLeft = this.size;
  }
}
