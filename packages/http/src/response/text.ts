import { malformed } from '../errors.js';

const CHARSET = /;[ \t]*charset="?([^\s";,]+)/i;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** A byte-order mark outranks the charset, as in a browser, and is dropped. */
export function decodeText(bytes: Uint8Array, contentType = ''): string {
  const decoder = decoderFor(markOf(bytes) ?? CHARSET.exec(contentType)?.[1]);
  try {
    // Streaming avoids a shortcut in some versions of Node, which reads windows-1252 as Latin-1.
    return decoder === utf8 ? utf8.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    throw malformed(`the body is not valid ${decoder.encoding}: decode \`body\` with the encoding that it has`, cause);
  }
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
