import { decodeBinary, decodeUtf8 } from '#host/text';
import { outOfRange, toBytes } from '../../../runtime/index.js';

export interface Encoding {
  readonly name: string;
  /** The size of a code unit. */
  readonly unit: 1 | 2;
  /** Whether a stream in this encoding may start with a byte-order mark. */
  readonly hasMark: boolean;
  /** Returns undefined if the bytes are invalid. */
  decode(bytes: Uint8Array): string | undefined;
  /** Returns the bytes to search for, or undefined if they could also be part of another character. */
  encodeDelimiter(text: string): Uint8Array | undefined;
}

export const UTF_8: Encoding = {
  name: 'utf-8',
  unit: 1,
  hasMark: true,
  decode: decodeUtf8,
  encodeDelimiter: toBytes,
};

/** Returns the code unit that begins at an index of `bytes`. */
export function unitAt(bytes: Uint8Array, at: number, encoding: Encoding): number {
  const first = bytes[at] as number;
  if (encoding.unit === 1) return first;
  const second = bytes[at + 1] as number;
  return encoding.name === 'utf-16le' ? first | (second << 8) : (first << 8) | second;
}

function strictDecoder(name: string): Encoding['decode'] {
  const decoder = new TextDecoder(name, { fatal: true, ignoreBOM: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes);
    } catch {
      return undefined;
    }
  };
}

function utf16(name: string): Encoding {
  const encode = (text: string): Uint8Array => {
    const view = new DataView(new ArrayBuffer(2 * text.length));
    for (let at = 0; at < text.length; at++) view.setUint16(2 * at, text.charCodeAt(at), name === 'utf-16le');
    return new Uint8Array(view.buffer);
  };
  return { name, unit: 2, hasMark: true, decode: strictDecoder(name), encodeDelimiter: encode };
}

/** The characters for 0x80 to 0x9F, which Node 20's TextDecoder misreads as ISO 8859-1's control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeWindows1252(bytes: Uint8Array): string {
  return decodeBinary(bytes).replace(/[\x80-\x9f]/g, (character) =>
    WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80),
  );
}

function legacy(name: string): Encoding {
  const decode = name === 'windows-1252' ? decodeWindows1252 : strictDecoder(name);
  // In these encodings, the second byte of a character can be printable ASCII.
  const candidates = /^(big5|euc-|gb|iso-2022|shift_jis)/.test(name) ? 0x21 : 0x100;
  const characters = Array.from({ length: candidates }, (_, byte) => decode(Uint8Array.of(byte)));
  const encodeDelimiter = (text: string): Uint8Array | undefined => {
    const bytes = Array.from(text, (character) => characters.indexOf(character));
    return bytes.includes(-1) ? undefined : Uint8Array.from(bytes);
  };
  return { name, unit: 1, hasMark: false, decode, encodeDelimiter };
}

const byLabel = new Map<string, Encoding>([['utf-8', UTF_8]]);

export function encodingFor(label: string): Encoding {
  let encoding = byLabel.get(label);
  if (encoding) return encoding;
  let name: string;
  try {
    name = new TextDecoder(label).encoding;
  } catch {
    throw outOfRange('encoding', "a TextDecoder label, such as 'utf-8', 'utf-16le' or 'latin1'", label);
  }
  encoding = name === 'utf-8' ? UTF_8 : name.startsWith('utf-16') ? utf16(name) : legacy(name);
  byLabel.set(label, encoding);
  return encoding;
}
