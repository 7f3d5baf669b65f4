const LAST_LINES = 10;
const MAX_CHARACTERS = 16 * 1024 * 1024;
const SHORTENED_LENGTH = 64;

interface LogEvent {
  text?: string | undefined;
}

/** Tracks the `log` events of a run. It remembers each machine's last lines, and bounds the memory of all lines. */
export class Logs {
  /** The number of old lines that were shortened to stay within the limit. */
  shortened = 0;
  readonly lastLines = new Map<string, LogEvent[]>();
  /** The events whose text is still complete and long enough to be worth shortening, oldest first. */
  private readonly longLines: LogEvent[] = [];
  private characters = 0;

  add(machine: string, event: LogEvent): void {
    const last = this.lastLines.get(machine) ?? [];
    if (last.push(event) > LAST_LINES) last.shift();
    this.lastLines.set(machine, last);
    const { length } = event.text ?? '';
    if (length <= SHORTENED_LENGTH) return;
    if (this.characters + length > MAX_CHARACTERS) this.shortenOlderHalf();
    this.longLines.push(event);
    this.characters += length;
  }

  private shortenOlderHalf(): void {
    for (const event of this.longLines.splice(0, Math.ceil(this.longLines.length / 2))) {
      const text = event.text ?? '';
      this.characters -= text.length;
      // A plain slice would keep the whole line in memory.
      event.text = [...text.slice(0, SHORTENED_LENGTH), '…'].join('');
      this.shortened++;
    }
  }
}
