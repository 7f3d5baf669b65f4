// Signatures and session tickets differ by a few bytes from run to run, whatever the seed. To keep the rest of a run
// deterministic, TLS is fragmented by record and not by byte count, and its handshake takes no room in the window.

const HEADER = 5;
const HANDSHAKE = 22;
/** The record types: change of cipher, alert, handshake and application data. */
const TYPES = [20, 21, HANDSHAKE, 23];
/** The handshake types of ClientHello and ServerHello. */
const HELLOS = [1, 2];
/** TLS 1.3 disguises its handshake as data, so the small records among the first few count as the handshake. */
const EARLY_RECORDS = 12;
const SMALL_RECORD = 4096;

/** A part of a write that is never fragmented. */
export interface Piece {
  readonly size: number;
  /** Whether the piece takes no room in the window. */
  readonly exempt: boolean;
}

/** Follows the TLS records on one direction of a connection. TLS may begin and end in mid-stream. */
export class TlsRecords {
  /** The number of records that have begun, or undefined while the bytes are not TLS. */
  private count: number | undefined;
  private header: number[] = [];
  /** The number of body bytes that remain in the current record. */
  private left = 0;
  private exempt = false;

  /** Returns the two halves of each record in a write, or undefined if the write is not TLS. */
  split(bytes: Uint8Array): Piece[] | undefined {
    if (this.count === undefined && !isHello(bytes)) return undefined;
    this.count ??= 0;
    const pieces: Piece[] = [];
    for (let start = 0; start < bytes.length; ) {
      const size = this.skipRecord(bytes.subarray(start));
      if (size === undefined) return start > 0 ? [...pieces, { size: bytes.length - start, exempt: false }] : undefined;
      // A hello stays recognisable when a proxy passes its first half on.
      const half = size > 2 * (HEADER + 1) ? size >> 1 : 0;
      if (half > 0) pieces.push({ size: half, exempt: this.exempt });
      pieces.push({ size: size - half, exempt: this.exempt });
      start += size;
    }
    return pieces;
  }

  /** Returns how many of `bytes` belong to the current record, or undefined if TLS has ended. */
  private skipRecord(bytes: Uint8Array): number | undefined {
    let used = 0;
    if (this.left === 0) {
      used = Math.min(HEADER - this.header.length, bytes.length);
      this.header.push(...bytes.subarray(0, used));
      if (!this.readHeader()) return undefined;
    }
    const body = Math.min(this.left, bytes.length - used);
    this.left -= body;
    return used + body;
  }

  /** Returns false if the bytes are not a record header. */
  private readHeader(): boolean {
    const [type = 0, version = 3, , high = 0, low] = this.header;
    if (!TYPES.includes(type) || version !== 3) {
      this.header = [];
      this.count = undefined;
      return false;
    }
    this.exempt = false;
    if (low === undefined) return true;
    this.header = [];
    this.left = high * 256 + low;
    this.count = (this.count ?? 0) + 1;
    this.exempt = this.count <= EARLY_RECORDS && this.left <= SMALL_RECORD;
    return true;
  }
}

function isHello(bytes: Uint8Array): boolean {
  return bytes[0] === HANDSHAKE && bytes[1] === 3 && HELLOS.includes(bytes[HEADER] ?? 0);
}
