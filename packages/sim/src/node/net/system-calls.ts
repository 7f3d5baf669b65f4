// These functions report errors and addresses as libuv does.
import { getSystemErrorMap } from 'node:util';
import type { InetAddress } from '@anyevent/core/backend';
import type { SocketName } from '../base/private-types.js';

const NUMBERS = new Map([...getSystemErrorMap()].map(([number, [code]]) => [code, number]));

export function errno(code: string): number {
  return NUMBERS.get(code) ?? errno('EINVAL');
}

export function errnoOf(error: unknown): number {
  return errno(String((error as { code?: unknown }).code));
}

/** Returns the result of `call`, 0 if it has none, or the number of the error that it throws. */
export function attempt(call: () => number | undefined): number {
  try {
    return call() ?? 0;
  } catch (error) {
    return errnoOf(error);
  }
}

export function socketName({ host, port }: InetAddress): SocketName {
  return { address: host, family: host.includes(':') ? 'IPv6' : 'IPv4', port };
}

/** Answers `getsockname` or `getpeername`. */
export function fillName(name: SocketName, address: InetAddress | undefined): number {
  if (!address) return errno('ENOTCONN');
  Object.assign(name, socketName(address));
  return 0;
}

/** Returns the result of a hook that the simulated kernel completes synchronously. */
export function callSync<T>(call: (reply: { resolve(value: T): void; reject(error: unknown): void }) => unknown): T {
  let result: T | undefined;
  call({
    resolve(value): void {
      result = value;
    },
    reject(error): void {
      throw error;
    },
  });
  return result as T;
}
