import { itemsOf, type ResponseHead } from './head.js';

/** A connection is closed this long before the server's announced timeout, so that no request races with that close. */
const KEEP_ALIVE_MARGIN = 1000;

/** Returns how many ms the connection may stay idle, or 0 if the server accepts no more requests (RFC 9112, 9.3). */
export function keepAliveTime(head: ResponseHead): number {
  if (!isPersistent(head)) return 0;
  const seconds = /(?:^|[ \t,;])timeout ?= ?"?(\d+(?:\.\d+)?)/i.exec(head.headers['keep-alive'] ?? '')?.[1];
  if (seconds === undefined) return Infinity;
  const announced = Number(seconds) * 1000;
  return announced - Math.min(KEEP_ALIVE_MARGIN, announced / 2);
}

export function asksToClose(connection: string | undefined): boolean {
  return connection !== undefined && /(?:^|[ \t,])close(?:$|[ \t,])/i.test(connection);
}

function isPersistent({ minorVersion, status, headers }: ResponseHead): boolean {
  const { connection } = headers;
  if (status === 101 || asksToClose(connection)) return false;
  return minorVersion > 0 || (itemsOf(connection).includes('keep-alive') && !('transfer-encoding' in headers));
}
