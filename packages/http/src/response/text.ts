import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import { itemsOf } from './head.js';

const CHARSET = /;[ \t]*charset="?([^\s";,]+)/i;
/** The registered codings that produce binary data. Other values of Content-Encoding are often mistakes, like `UTF-8`. */
const BINARY_CODING = /^(?:aes128gcm|br|(?:x-)?compress|dcb|dcz|deflate|exi|(?:x-|pack200-)?gzip|zstd)$/;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Decodes a body. A byte-order mark overrides the charset, as in a browser. `coding` is any undecoded coding. */
export function decodeText(bytes: Uint8Array, contentType = '', coding?: string): string {
  const codings = bytes.length > 0 ? itemsOf(coding).filter((each) => each !== 'identity') : [];
  if (codings.some((each) => BINARY_CODING.test(each))) throw stillEncoded(codings);
  const decoder = decoderFor(markOf(bytes) ?? CHARSET.exec(contentType)?.[1]);
  try {
    // Streaming avoids a shortcut in some versions of Node, which reads windows-1252 as Latin-1.
    return decoder === utf8 ? utf8.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    if (codings.length > 0) throw stillEncoded(codings, cause);
    throw malformed(`the body is not valid ${decoder.encoding}: decode \`body\` with the encoding that it has`, cause);
  }
}

function stillEncoded(codings: string[], cause?: unknown): Error {
  const coding = quote(codings.join(', '));
  return malformed(`the body is still in its Content-Encoding, ${coding}: decode \`body\` yourself`, cause);
}

function markOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

function decoderFor(label = 'utf-8'): typeof utf8 {
  try {
    return label.toLowerCase() === 'utf-8' ? utf8 : new TextDecoder(label, { fatal: true });
  } catch {
    // The charset is unknown. UTF-8 is a safe guess, because text in another encoding is hardly ever valid UTF-8.
    return utf8;
  }
}
