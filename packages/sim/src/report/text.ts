// These functions make payloads and log lines safe and short enough to show.

const ESCAPES: Readonly<Record<string, string>> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '\\': '\\\\' };
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are a terminal's colour codes
const COLOURS = /\x1b\[[\d;]*m/g;
/** Control characters could move a terminal's cursor, and direction marks could reorder a line. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const LOG_LEVELS: Readonly<Record<string, string>> = {
  10: 'trace',
  20: 'debug',
  30: 'info',
  40: 'warn',
  50: 'error',
  60: 'fatal',
};
const REDUNDANT_FIELDS = ['time', 'timestamp', 'pid', 'hostname'];
const utf8 = new TextDecoder();

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  return ESCAPES[character] ?? `\\${code > 0xff ? 'u' : 'x'}${code.toString(16).padStart(code > 0xff ? 4 : 2, '0')}`;
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

export function stripColours(text: string): string {
  return text.replace(COLOURS, '');
}

/** Returns text as one line with no control characters. */
export function printable(text: string): string {
  return stripColours(text).replace(UNPRINTABLE, escapeCharacter);
}

/** Returns a binary string as one line of printable ASCII. */
export function escapeBytes(bytes: string): string {
  return bytes.replace(/[^ -~]|\\/g, escapeCharacter);
}

export function decodeBytes(bytes: string): string {
  return /[^\0-\x7f]/.test(bytes) ? utf8.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))) : bytes;
}

/** Puts the message of a JSON log line first, and drops the fields that the timeline already shows. */
export function summariseLog(line: string): string {
  if (!line.startsWith('{')) return line;
  try {
    const { msg, message, level, ...rest } = JSON.parse(line);
    for (const name of REDUNDANT_FIELDS) delete rest[name];
    if (typeof (msg ?? message) !== 'string') return line;
    const levelName = typeof level === 'number' ? (LOG_LEVELS[level] ?? level) : level;
    const prefix = levelName === undefined || levelName === 'info' ? '' : `${levelName}: `;
    const fields = Object.entries(msg === undefined || message === undefined ? rest : { message, ...rest });
    return [prefix + (msg ?? message), ...fields.map(([name, value]) => `${name}=${JSON.stringify(value)}`)].join('  ');
  } catch {
    return line;
  }
}
