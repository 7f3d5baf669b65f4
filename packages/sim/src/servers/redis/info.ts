// Clients send INFO as they connect. Its measurements differ between real processes, and even their lengths would change
// a run, so they are replaced with 0.
import type { Filters } from '../definition.js';

const MEASUREMENTS = [
  'used_memory',
  'used_cpu',
  'used_active',
  'allocator_',
  'rss_',
  'mem_(?:frag|clients|overhead|total|aof|not_counted)',
  'total_system_memory',
  'total_net_',
  'instantaneous_(?:in|out)put',
  'client_recent_max',
  'lazyfree',
  '\\w*cow_',
  'aof_pending_bio',
];
const MEASURED_FIELD = new RegExp(`^((?:${MEASUREMENTS.join('|')})\\w*):.*$`, 'gm');

/** The real reply has a few KiB. A longer string passes without being held. */
const MAX_INFO_LENGTH = 1024 * 1024;
/** Redis refuses a longer line from a client. */
const MAX_LINE_LENGTH = 64 * 1024;

function withoutMeasurements(info: string): string {
  return info
    .replace(MEASURED_FIELD, '$1:0')
    .replace(/^os:.*$/m, 'os:Linux')
    .replace(/^executable:.*\//m, 'executable:');
}

/** Splits a RESP stream into lines and the bodies of strings, however the stream is cut into chunks. */
abstract class Scanner {
  private line = '';
  /** How many bytes of a string and its final CRLF are still to come. */
  protected remaining = 0;

  protected abstract onLine(line: string): void;
  protected abstract onBody(part: Buffer): void;

  protected scan(bytes: Buffer): void {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      if (this.remaining > 0) {
        end = Math.min(start + this.remaining, bytes.length);
        this.remaining -= end - start;
        this.onBody(bytes.subarray(start, end));
        continue;
      }
      end = bytes.indexOf('\n', start) + 1 || bytes.length;
      const line = this.line + bytes.toString('latin1', start, end);
      const isComplete = line.endsWith('\n') || line.length > MAX_LINE_LENGTH;
      this.line = isComplete ? '' : line;
      if (!isComplete) continue;
      const length = /^[$=!](\d+)\r\n$/.exec(line)?.[1];
      if (length) this.remaining = Number(length) + 2;
      this.onLine(line);
    }
  }
}

/** Counts a connection's INFO commands. */
class RequestScanner extends Scanner {
  unanswered = 0;
  private atCommandName = false;
  /** The start of a command name that has four letters. */
  private name: string | undefined;

  filter(bytes: Buffer): Buffer {
    this.scan(bytes);
    return bytes;
  }

  protected onLine(line: string): void {
    this.name = this.atCommandName && line === '$4\r\n' ? '' : undefined;
    this.atCommandName = line.startsWith('*');
    if (/^\s*info\s/i.test(line)) this.unanswered++;
  }

  protected onBody(part: Buffer): void {
    if (this.name === undefined) return;
    this.name += part.toString('latin1');
    if (this.name.toLowerCase() === 'info\r\n') this.unanswered++;
  }
}

/** Rewrites a string only if an INFO command is unanswered and the string starts with a section's heading. */
class ReplyScanner extends Scanner {
  private readonly requests: { unanswered: number };
  private readonly passed: Buffer[] = [];
  /** The header and the body so far of a string that may be INFO's reply. */
  private held: { readonly header: string; body: string } | undefined;

  constructor(requests: { unanswered: number }) {
    super();
    this.requests = requests;
  }

  filter(bytes: Buffer): Buffer {
    this.scan(bytes);
    return Buffer.concat(this.passed.splice(0));
  }

  protected onLine(line: string): void {
    const mayBeInfo = this.requests.unanswered > 0 && this.remaining > 0 && this.remaining <= MAX_INFO_LENGTH;
    if (mayBeInfo) this.held = { header: line, body: '' };
    else this.passed.push(Buffer.from(line, 'latin1'));
  }

  protected onBody(part: Buffer): void {
    const { held } = this;
    if (!held) {
      this.passed.push(part);
      return;
    }
    held.body += part.toString('latin1');
    if (this.remaining > 0) return;
    this.held = undefined;
    const isInfo = /^(txt:)?# \w+\r\n/.test(held.body);
    if (isInfo) this.requests.unanswered--;
    const body = isInfo ? withoutMeasurements(held.body) : held.body;
    this.passed.push(Buffer.from(`${held.header[0]}${body.length - 2}\r\n${body}`, 'latin1'));
  }
}

export function infoFilters(): Filters {
  const requests = new RequestScanner();
  const replies = new ReplyScanner(requests);
  return { request: (bytes) => requests.filter(bytes), reply: (bytes) => replies.filter(bytes) };
}
