// Node takes the Date header from the real clock, and keeps it in a cache that all servers of the process share.
import http from 'node:http';
import type { Life } from '../base/life.js';
import { type Real, route } from '../base/patch.js';

type Message = http.OutgoingMessage & { _header: string };

export const today = (life: Life): string => new Date(life.host.time()).toUTCString();

export function simulateDateHeader(): void {
  route(http.OutgoingMessage.prototype, '_storeHeader', storeHeader);
}

function storeHeader(this: Message, life: Life, real: Real, ...args: unknown[]): void {
  const { sendDate } = this;
  this.sendDate = false;
  try {
    real(...args);
  } finally {
    this.sendDate = sendDate;
  }
  if (!sendDate || /\r\ndate:/i.test(this._header)) return;
  // Node puts it after the program's headers, and before its own.
  this._header = this._header.replace(/\r\n(?=Connection: |\r\n)/, `\r\nDate: ${today(life)}\r\n`);
}
