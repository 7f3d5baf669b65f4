// Signatures and session tickets differ by a few bytes from run to run, whatever the seed. So that nothing else does,
// TLS is cut by its records and never by counting bytes, and its handshake takes no room in the window.

const HEADER = 5;
const HANDSHAKE = 22;
/** Change of cipher, alert, handshake and data. */
const TYPES = [20, 21, HANDSHAKE, 23];
/** The client's and the server's. */
const HELLOS = [1, 2];
/** TLS 1.3 disguises its handshake as data, so that is taken to be the small records among the first few. */
const EARLY_RECORDS = 12;
const SMALL_RECORD = 4096;

/** A stretch of a write that is never cut. */
export interface Piece {
  readonly size: number;
  /** Whether it takes no room in the window. */
  readonly exempt: boolean;
}

/** Follows the TLS records on one direction of a connection. TLS may begin and end in mid-stream. */
export class TlsRecords {
  /** How many have begun. Undefined while the bytes are not TLS. */
  private count: number | undefined;
  private header: number[] = [];
  /** Of the current record, after its header. */
  private left = 0;
  private exempt = false;

  /** The halves of each record in the next write. Undefined if it is not TLS. */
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

  /** How many of `bytes` belong to the current record. Undefined if TLS is over. */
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

  /** False if it is no record's. */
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
