const BYTES_KEPT = 64;
const [SPACE, DOT, TILDE] = [0x20, 0x2e, 0x7e];

/**
 * The first bytes of a run's payloads. All are written and few are read, so they are stored end to end in one array.
 */
export class PayloadPreviews<Key> {
  private bytes = new Uint8Array(16 * BYTES_KEPT);
  private used = 0;
  private readonly keys: Key[] = [];
  /** Where each key's bytes end. */
  private readonly ends: number[] = [];
  /** Places in `keys`, brought up to date when one is asked for. */
  private readonly indexes = new Map<Key, number>();

  /** Keeps the start of `pieces`, and gives it as text, with a dot for each byte that is not printable ASCII. */
  add(pieces: readonly Uint8Array[]): string {
    if (this.used + BYTES_KEPT > this.bytes.length) this.grow();
    const codes: number[] = [];
    for (const piece of pieces) {
      for (let at = 0; at < piece.length && codes.length < BYTES_KEPT; at++) {
        const byte = piece[at] as number;
        this.bytes[this.used++] = byte;
        codes.push(byte < SPACE || byte > TILDE ? DOT : byte);
      }
    }
    return String.fromCharCode(...codes);
  }

  /** Names what the latest `add` kept. */
  assignLatest(key: Key): void {
    this.keys.push(key);
    this.ends.push(this.used);
  }

  /** One character for each byte. */
  get(key: Key): string | undefined {
    const { keys, ends, indexes } = this;
    for (let index = indexes.size; index < keys.length; index++) indexes.set(keys[index] as Key, index);
    const index = indexes.get(key);
    if (index === undefined) return undefined;
    return String.fromCharCode(...this.bytes.subarray(ends[index - 1] ?? 0, ends[index]));
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
