import { type Head, itemsOf } from './head.js';

/** How long before the server's announced close a connection is given up, so that no request crosses that close. */
const KEEP_ALIVE_MARGIN = 1000;

/** For how many ms the server will wait for another request on this connection; 0 if it takes none (RFC 9112, 9.3). */
export function keepAliveTime(head: Head): number {
  if (!isPersistent(head)) return 0;
  const seconds = /(?:^|[ \t,;])timeout ?= ?"?(\d+(?:\.\d+)?)/i.exec(head.headers['keep-alive'] ?? '')?.[1];
  if (seconds === undefined) return Infinity;
  const announced = Number(seconds) * 1000;
  return announced - Math.min(KEEP_ALIVE_MARGIN, announced / 2);
}

export function asksToClose(connection: string | undefined): boolean {
  return connection !== undefined && /(?:^|[ \t,])close(?:$|[ \t,])/i.test(connection);
}

function isPersistent({ minorVersion, status, headers }: Head): boolean {
  const { connection } = headers;
  if (status === 101 || asksToClose(connection)) return false;
  return minorVersion > 0 || (itemsOf(connection).includes('keep-alive') && !('transfer-encoding' in headers));
}
