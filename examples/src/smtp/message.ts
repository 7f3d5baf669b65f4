// Turns a mail into lines of plain ASCII, so that no text of the user's can become a header or a command.
import { time } from '@anyevent/core';

export interface Mail {
  from: string;
  to: readonly string[];
  subject: string;
  text: string;
}

const ADDRESS = /^[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+$/;
const utf8 = new TextEncoder();

/** The lines of the message (RFC 5322). Throws a TypeError if an address or the subject cannot be sent. */
export function messageLines({ from, to, subject, text }: Mail): string[] {
  if (to.length === 0) throw new TypeError('to must name a recipient');
  for (const address of [from, ...to]) {
    if (!ADDRESS.test(address)) throw new TypeError(`${JSON.stringify(address)} is not a plain mail address`);
  }
  if (/\p{Cc}/u.test(subject)) throw new TypeError('subject must not hold a line end or another control character');
  return [
    `Date: ${new Date(time()).toUTCString().replace('GMT', '+0000')}`,
    `From: ${from}`,
    `To: ${to.join(',\n ')}`,
    `Subject: ${headerText(subject)}`,
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=utf-8',
    'Content-Transfer-Encoding: quoted-printable',
    '',
    ...text
      .replace(/\r?\n$/, '')
      .split(/\r\n|\r|\n/)
      .map(quotedPrintable),
  ].flatMap((folded) => folded.split('\n'));
}

/** Returns short ASCII unchanged, and other text as encoded words (RFC 2047) that each fit on a line. */
function headerText(text: string): string {
  if (/^[ -~]{0,68}$/.test(text) && !text.includes('=?')) return text;
  const words = [...text.matchAll(/.{1,9}/gsu)].map(([part]) => btoa(String.fromCharCode(...utf8.encode(part))));
  return words.map((word) => `=?utf-8?B?${word}?=`).join('\n ');
}

/** One line of text in quoted-printable (RFC 2045), folded between escapes. */
function quotedPrintable(text: string): string {
  const hex = (byte: number): string => `=${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  const escaped = text.replace(/[^ -<>-~]| $/gu, (character) => Array.from(utf8.encode(character), hex).join(''));
  return escaped.match(/.{1,75}(?<!=.?)/g)?.join('=\n') ?? '';
}
