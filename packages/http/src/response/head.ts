import { type ReadBuffer, type Reader, reader } from '@anyevent/core';
import { CR, fromLatin1, LF, quote } from '../bytes.js';
import { malformed, tooLarge } from '../errors.js';

export const MAX_HEAD = 256 * 1024;

/** A status line and its fields. */
export interface ResponseHead {
  /** The minor version, such as the last 1 of HTTP/1.1. */
  readonly minorVersion: number;
  readonly status: number;
  readonly reason: string;
  readonly headers: Record<string, string | undefined>;
  /** Set-Cookie and Location fields are also kept separately, because their values can contain commas. */
  readonly setCookie: string[];
  readonly locations: string[];
}

const PREFIX = new TextEncoder().encode('HTTP/1.');
const STATUS_LINE = /HTTP\/1\.(\d) +([1-9]\d\d)(?:[ \t]([^\0\r\n]*))?\r?\n/y;
/** A line that starts with white space continues the value: the obsolete line folding of RFC 9112, 5.2. */
const FIELD = /([!#$%&'*+.^`|~\w-]+)([ \t]*):([^\0\r\n]*(?:\r?\n[ \t][^\0\r\n]*)*)\r?\n/y;
/** A proxy may ignore these fields if a space precedes the colon, and so disagree about where the body ends. */
const FRAMING_FIELDS = new Set(['content-length', 'transfer-encoding']);

/** Parses the heads of one response: any interim ones, and then the final one. */
export class HeadParser {
  readonly reader: Reader<ResponseHead> = reader((buffer) => this.step(buffer));
  /** Whether any byte of the response has arrived. */
  started = false;
  private start = 0;
  private scanned = 0;
  private interimBytes = 0;

  private step(buffer: ReadBuffer): ResponseHead | undefined {
    const bytes = buffer.peek();
    // Some servers end a body with a line end that they did not count.
    while (bytes[this.start] === CR || bytes[this.start] === LF) this.start++;
    const { start } = this;
    this.started ||= bytes.length > start;
    checkPrefix(bytes, start);

    const end = findEnd(bytes, Math.max(start, this.scanned - 2));
    this.scanned = bytes.length;
    if ((end ?? bytes.length) > MAX_HEAD) throw tooLarge("the response's head", MAX_HEAD);
    if (end === undefined) return undefined;

    const head = parseHead(fromLatin1(buffer.take(end).subarray(start)));
    this.start = 0;
    this.scanned = 0;
    if (isInterim(head)) this.interimBytes += end;
    if (this.interimBytes > MAX_HEAD) throw tooLarge('the run of 1xx responses', MAX_HEAD);
    return head;
  }
}

/** Status 101 is final, because no more HTTP follows it. */
export function isInterim({ status }: ResponseHead): boolean {
  return status < 200 && status !== 101;
}

/** Returns the items of a comma-separated field, in lower case. */
export function itemsOf(value: string | undefined): string[] {
  if (value === undefined) return [];
  return value
    .toLowerCase()
    .split(',')
    .map(trim)
    .filter((item) => item !== '');
}

/** Rejects a peer that is not HTTP by its first bytes, because it may never send an empty line. */
function checkPrefix(bytes: Uint8Array, start: number): void {
  const length = Math.min(PREFIX.length, bytes.length - start);
  for (let index = 0; index < length; index++) {
    if (bytes[start + index] === PREFIX[index]) continue;
    throw unexpected('an HTTP/1 status line', fromLatin1(bytes.subarray(start, start + 80)), 0);
  }
}

/** Returns the offset after the first empty line. */
function findEnd(bytes: Uint8Array, from: number): number | undefined {
  for (let at = from; at < bytes.length - 1; at++) {
    if (bytes[at] !== LF) continue;
    if (bytes[at + 1] === LF) return at + 2;
    if (bytes[at + 1] === CR && bytes[at + 2] === LF) return at + 3;
  }
  return undefined;
}

function parseHead(text: string): ResponseHead {
  STATUS_LINE.lastIndex = 0;
  const first = STATUS_LINE.exec(text);
  if (!first) throw unexpected('an HTTP/1 status line', text, 0);

  // With no prototype, `__proto__` and `constructor` are names like any other.
  const headers: ResponseHead['headers'] = Object.create(null);
  const setCookie: string[] = [];
  const locations: string[] = [];
  const end = text.length - (text.endsWith('\r\n') ? 2 : 1);
  for (let at = STATUS_LINE.lastIndex; at < end; at = FIELD.lastIndex) {
    FIELD.lastIndex = at;
    const field = FIELD.exec(text);
    if (!field) throw unexpected('a header field', text, at);
    const name = (field[1] as string).toLowerCase();
    if (field[2] && FRAMING_FIELDS.has(name))
      throw unexpected('a header field with no space before its colon', text, at);
    const value = unfold(field[3] as string);
    const earlier = headers[name];
    headers[name] = earlier === undefined ? value : `${earlier}, ${value}`;
    if (name === 'set-cookie') setCookie.push(value);
    else if (name === 'location') locations.push(value);
  }
  return {
    minorVersion: Number(first[1]),
    status: Number(first[2]),
    reason: trim(first[3] ?? ''),
    headers,
    setCookie,
    locations,
  };
}

function unfold(value: string): string {
  return trim(value.includes('\n') ? value.split(/\r?\n/).map(trim).join(' ') : value);
}

/** `String.trim` would also remove the byte A0, which can be the end of a UTF-8 character. */
function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

export function isBlank(code: number | undefined): boolean {
  return code === 0x20 || code === 0x09;
}

function unexpected(expected: string, text: string, at: number): Error {
  return malformed(`expected ${expected}, but got ${quote(text.slice(at).split(/\r?\n/, 1)[0] as string)}`);
}
