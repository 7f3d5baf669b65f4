// Node takes the Date header from the real clock, and keeps it in a cache that all servers of the process share.
import http from 'node:http';
import type { NodeProcess } from '../base/node-process.js';
import { type Real, route } from '../base/patch.js';

type Message = http.OutgoingMessage & { _header: string };

let latest = { second: Number.NaN, text: '' };

export function httpDate(proc: NodeProcess): string {
  const second = Math.floor(proc.host.time() / 1000);
  if (second !== latest.second) latest = { second, text: new Date(second * 1000).toUTCString() };
  return latest.text;
}

export function simulateDateHeader(): void {
  route(http.OutgoingMessage.prototype, '_storeHeader', storeHeader);
}

/** Returns the header names in lower case, from an object, a list of pairs, or a flat list of names and values. */
export function namesOf(headers: object | null | undefined): string[] {
  if (!Array.isArray(headers)) return Object.keys(headers ?? {}).map((name) => name.toLowerCase());
  const names = Array.isArray(headers[0]) ? headers.map(([name]) => name) : headers.filter((_, at) => at % 2 === 0);
  return names.map((name) => String(name).toLowerCase());
}

function storeHeader(this: Message, proc: NodeProcess, real: Real, firstLine: string, headers?: object | null): void {
  const { sendDate } = this;
  this.sendDate = false;
  try {
    real(firstLine, headers);
  } finally {
    this.sendDate = sendDate;
  }
  if (!sendDate || /\r\ndate:/i.test(this._header)) return;
  // Node puts the date after the program's headers, and before those that it adds itself.
  const given = namesOf(headers);
  const head = this._header;
  let at = head.indexOf('\r\n') + 2;
  while (head[at] !== '\r' && given.includes(head.slice(at, head.indexOf(':', at)).toLowerCase())) {
    at = head.indexOf('\r\n', at) + 2;
  }
  this._header = `${head.slice(0, at)}Date: ${httpDate(proc)}\r\n${head.slice(at)}`;
}
