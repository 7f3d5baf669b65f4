/** How many bytes of a program's output are kept. */
const KEPT = 16 * 1024 * 1024;

const decoderOptions = { ignoreBOM: true };

/** The standard output and error of a program, over all its starts. */
export class Output {
  private readonly onLine: (line: string) => void;
  private readonly decoder = new TextDecoder('utf-8', decoderOptions);
  /** It grows to twice `KEPT`, so that dropping old output costs constant time for each byte. */
  private buffer = new Uint8Array(256);
  private size = 0;
  private decoded: string | undefined;
  private unfinishedLine = '';

  constructor(onLine: (line: string) => void) {
    this.onLine = onLine;
  }

  get text(): string {
    if (this.decoded === undefined) {
      let start = Math.max(this.size - KEPT, 0);
      // The cut must not leave the second half of a character.
      while (start > 0 && start < this.size && ((this.buffer[start] as number) & 0xc0) === 0x80) start++;
      this.decoded = new TextDecoder('utf-8', decoderOptions).decode(this.buffer.subarray(start, this.size));
    }
    return this.decoded;
  }

  write(bytes: Uint8Array): void {
    this.keep(bytes.subarray(-KEPT));
    const lines = this.decoder.decode(bytes, { stream: true }).split('\n');
    lines[0] = this.unfinishedLine + lines[0];
    this.unfinishedLine = lines.pop() as string;
    for (const line of lines) this.onLine(line);
  }

  /** Reports the unfinished line, if there is one. */
  flush(): void {
    const line = this.unfinishedLine + this.decoder.decode();
    this.unfinishedLine = '';
    if (line) this.onLine(line);
  }

  private keep(bytes: Uint8Array): void {
    if (this.size + bytes.length > this.buffer.length) {
      const kept = this.buffer.subarray(Math.max(this.size - KEPT, 0), this.size);
      this.buffer = new Uint8Array(Math.min(2 * (kept.length + bytes.length), 2 * KEPT));
      this.buffer.set(kept);
      this.size = kept.length;
    }
    this.buffer.set(bytes, this.size);
    this.size += bytes.length;
    this.decoded = undefined;
  }
}
