import type { Detector, Protocol } from './protocol.js';

const COMMAND = /^\*\d+\r\n\$\d+\r\n[a-z]/i;

/** Reads RESP2 and RESP3 values, as far as the text goes. */
class RespReader {
  /** Whether the text ends inside a value. */
  incomplete = false;
  invalid = false;
  readonly values: string[] = [];
  private readonly text: string;
  private readonly asCommands: boolean;
  private at = 0;

  constructor(text: string, asCommands: boolean) {
    this.text = text;
    this.asCommands = asCommands;
    while (this.at < text.length && !this.stopped) this.values.push(this.readValue());
  }

  private get stopped(): boolean {
    return this.incomplete || this.invalid;
  }

  private readValue(): string {
    const end = this.text.indexOf('\r\n', this.at);
    this.incomplete = end < 0;
    if (this.incomplete) return '';
    const [type, line] = [this.text.charAt(this.at), this.text.slice(this.at + 1, end)];
    this.at = end + 2;
    if ('+:,#('.includes(type)) return line;
    if (type === '-') return `(error) ${line}`;
    if (type === '_' || line === '-1') return '(nil)';
    if (/^\d+$/.test(line)) {
      if ('$=!'.includes(type)) return this.readString(Number(line));
      if ('*~>'.includes(type)) return this.readList(Number(line));
      if ('%|'.includes(type)) return this.readList(2 * Number(line));
    }
    this.invalid = true;
    return '';
  }

  private readString(length: number): string {
    const value = this.text.slice(this.at, this.at + length);
    this.at += length + 2;
    this.incomplete = this.at > this.text.length;
    return this.asCommands && /^\S+$/.test(value) ? value : `"${value}"`;
  }

  private readList(count: number): string {
    const items: string[] = [];
    while (items.length < count && !this.stopped) items.push(this.readValue());
    if (!this.asCommands) return `[${items.join(', ')}]`;
    return items.join(' ').replace(/^[a-z]+/i, (name) => name.toUpperCase());
  }
}

const redis: Protocol = {
  continues: (message, next, fromClient) =>
    !(fromClient && COMMAND.test(next)) && new RespReader(message, fromClient).incomplete,
  summarise(message, fromClient) {
    const { values, invalid } = new RespReader(message, fromClient);
    return invalid ? undefined : values.filter((value) => value !== '').join('; ');
  },
};

export const detectRedis: Detector = (write) => (COMMAND.test(write) ? redis : undefined);
