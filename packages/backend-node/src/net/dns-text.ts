// Names and TXT records that are not ASCII.
import { isUtf8 } from 'node:buffer';
import { domainToASCII } from 'node:url';
import { AnyEventError } from '@anyevent/core/backend';

/** Converts an international name to Punycode. Node would turn a malformed one into '', and query the root. */
export function toAsciiName(name: string): string {
  if (!/\P{ASCII}/u.test(name)) return name;
  // domainToASCII parses a URL's host, so it would stop at a slash and decode a percent sign.
  const ascii = /^[\w.*\P{ASCII}-]+$/u.test(name) && domainToASCII(name);
  if (ascii) return ascii;
  throw new AnyEventError('EBADNAME', `${JSON.stringify(name)} is not a valid international name`);
}

/** Node decodes a TXT record's strings as Latin-1. This function decodes them as UTF-8 where that is valid. */
export function decodeTxt(strings: string[]): string[] {
  const parts = strings.map((text) => Buffer.from(text, 'latin1'));
  if (!isUtf8(Buffer.concat(parts))) return parts.map((part) => part.toString(isUtf8(part) ? 'utf8' : 'latin1'));
  // A long text is split every 255 bytes, even inside a character. That character goes to the string in which it ends.
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return parts.map((part) => decoder.decode(part, { stream: true }));
}
