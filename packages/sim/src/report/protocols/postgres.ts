import type { Detector, Protocol } from './protocol.js';

const PROTOCOL_3 = 3;
/** The first half of the codes with which a client asks for TLS, GSSAPI or a cancellation. */
const SPECIAL_REQUEST = 1234;
const CANCEL_REQUEST = 5678;
/** Four bytes of text read as a larger length, so the limit tells the rest of a long value from a new frame. */
const MAX_FRAME = 2 ** 27;
const ROWS_SHOWN = 3;
/** A client's Parse, Bind, Describe, Execute and Close wait for a Sync or a Flush. */
const AWAITS_SYNC = 'PBDEC';

interface Frame {
  readonly type: string;
  readonly body: string;
  readonly complete: boolean;
}

const int16 = (text: string, at: number): number => (text.charCodeAt(at) << 8) | text.charCodeAt(at + 1);
const int32 = (text: string, at: number): number => (int16(text, at) << 16) | int16(text, at + 2);
const oneLine = (sql: string): string => sql.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');

/** Returns no frames if the text does not consist of frames. */
function framesOf(text: string): Frame[] {
  const frames: Frame[] = [];
  for (let at = 0; at < text.length; ) {
    const length = at + 5 <= text.length ? int32(text, at + 1) : MAX_FRAME;
    if (!/[a-z1-3]/i.test(text.charAt(at)) || length < 4 || length > MAX_FRAME) return [];
    const end = at + 1 + length;
    frames.push({ type: text.charAt(at), body: text.slice(at + 5, end), complete: end <= text.length });
    at = end;
  }
  return frames;
}

/** Reads a count and that many values with their lengths, as in a row or the parameters of a Bind. */
function valuesOf(body: string, start: number): string[] {
  const values: string[] = [];
  for (let at = start + 2; values.length < int16(body, start) && at < body.length; ) {
    const length = int32(body, at);
    values.push(length < 0 ? 'NULL' : body.slice(at + 4, at + 4 + length));
    at += 4 + Math.max(length, 0);
  }
  return values;
}

/** Describes the messages that open a connection, which have no type byte. */
function describeOpening(message: string): string | undefined {
  if (message.length < 8 || int32(message, 0) !== message.length) return undefined;
  if (int16(message, 4) === SPECIAL_REQUEST)
    return int16(message, 6) === CANCEL_REQUEST ? 'cancel request' : 'encryption request';
  if (int16(message, 4) !== PROTOCOL_3) return undefined;
  const settings = message.slice(8).matchAll(/([^\0]+)\0([^\0]*)\0/g);
  return ['startup', ...Array.from(settings, ([, name, value]) => `${name}=${value}`)].join(' ');
}

function describeNotice(body: string): string {
  const fields = body.split('\0');
  const field = (code: string): string => fields.find((each) => each.startsWith(code))?.slice(1) ?? '';
  return `${field('S')} ${field('C')}: ${field('M')}`;
}

function describeReply(frames: readonly Frame[]): string {
  const parts: string[] = [];
  let rows: string[] = [];
  const takeRows = (): string => {
    const shown = rows.length > ROWS_SHOWN ? [...rows.slice(0, ROWS_SHOWN), '...'] : rows;
    rows = [];
    return shown.join(' ');
  };
  for (const { type, body } of frames) {
    if (type === 'D') rows.push(`(${valuesOf(body, 0).join(', ')})`);
    else if (type === 'C') parts.push(body.replace('\0', '') + (rows.length > 0 ? `: ${takeRows()}` : ''));
    else if (type === 'E' || type === 'N') parts.push(describeNotice(body));
    else if (type === 'A') parts.push(`NOTIFY ${body.slice(4, -1).replace('\0', ' ')}`);
    else if (type === 'R') parts.push(int32(body, 0) === 0 ? 'authenticated' : 'authentication request');
  }
  if (rows.length > 0) parts.push(takeRows());
  return parts.join('; ') || (frames.at(-1)?.type === 'Z' ? 'ready' : 'acknowledged');
}

class Postgres implements Protocol {
  /** The SQL of each prepared statement, by name. */
  private readonly statements = new Map<string, string>();

  continues(message: string, _next: string, fromClient: boolean): boolean {
    const last = framesOf(message).at(-1);
    if (!last) return false;
    return !last.complete || (fromClient ? AWAITS_SYNC.includes(last.type) : !'ZA'.includes(last.type));
  }

  summarise(message: string, fromClient: boolean): string | undefined {
    if (!fromClient && message.length === 1) return message === 'N' ? 'no encryption' : undefined;
    const frames = framesOf(message);
    if (frames.length === 0) return fromClient ? describeOpening(message) : undefined;
    return fromClient ? this.describeRequest(frames) : describeReply(frames);
  }

  private describeRequest(frames: readonly Frame[]): string {
    const parts: string[] = [];
    const executes = frames.some(({ type }) => type === 'B');
    for (const { type, body } of frames) {
      const [first = '', second = ''] = body.split('\0', 2);
      if (type === 'Q') parts.push(oneLine(first));
      else if (type === 'p') parts.push('password');
      else if (type === 'X') parts.push('terminate');
      else if (type === 'P') {
        this.statements.set(first, oneLine(second));
        if (!executes) parts.push(`prepare ${oneLine(second)}`);
      } else if (type === 'B') {
        const formats = first.length + second.length + 2;
        const values = valuesOf(body, formats + 2 + 2 * int16(body, formats));
        const sql = this.statements.get(second) ?? `execute ${second}`;
        parts.push(values.length > 0 ? `${sql}  [${values.join(', ')}]` : sql);
      }
    }
    return parts.join('; ');
  }
}

/** A query counts too, because the start of a long connection may have been dropped. */
export const detectPostgres: Detector = (write) =>
  describeOpening(write) || /^[QP]\0\0..[^\0]*\0?[ -~]{4}/s.test(write) ? new Postgres() : undefined;
