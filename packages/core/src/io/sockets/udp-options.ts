import type { DatagramOptions } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkArray,
  checkBoolean,
  checkInteger,
  checkName,
  checkOptions,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';
import { isIP, isMulticast } from '../address/ip.js';
import { checkPort } from '../address/services.js';

function checkGroup(name: string, value: unknown): void {
  if (typeof value !== 'string' || !isIP(value) || !isMulticast(value)) {
    throw wrongType(name, 'a multicast address, in 224.0.0.0/4 or ff00::/8', value);
  }
}

const MULTICAST: OptionChecks = {
  groups: (name, value) => checkArray(`multicast.${name}`, value, checkGroup),
  interface: (name, value) => checkName(`multicast.${name}`, value),
  loopback: (name, value) => checkBoolean(`multicast.${name}`, value),
};

export const UDP_OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  host: checkName,
  port: checkPort,
  broadcast: checkBoolean,
  reuseAddress: checkBoolean,
  ttl: (name, value) => checkInteger(name, value, 1, 255),
  multicast(name, value): void {
    if (Array.isArray(value)) throw wrongType(name, 'an object such as { groups }', value);
    checkOptions(name, value, MULTICAST);
  },
};

/** Copies the options, because the backend may apply them after the caller has changed the original object. */
export function datagramOptions({ broadcast, reuseAddress, ttl, multicast }: DatagramOptions): DatagramOptions {
  const copy = multicast && {
    groups: [...new Set(multicast.groups)],
    interface: multicast.interface,
    loopback: multicast.loopback,
  };
  return { broadcast, reuseAddress, ttl, multicast: copy };
}

/** Returns the wildcard address for broadcast and multicast, which a loopback socket cannot send or receive. */
export function defaultHost({ broadcast, multicast }: DatagramOptions): string | undefined {
  if (!broadcast && !multicast) return undefined;
  return [...(multicast?.groups ?? []), multicast?.interface].some((each) => each?.includes(':')) ? '::' : '0.0.0.0';
}
