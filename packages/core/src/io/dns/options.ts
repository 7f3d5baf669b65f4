import {
  CANCELLABLE,
  checkArray,
  checkNonNegative,
  checkString,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';
import { parseHostPort } from '../address/host-port.js';
import { isIP } from '../address/ip.js';

function checkServer(name: string, value: unknown): void {
  checkString(name, value);
  const address = /\s/.test(value) ? undefined : parseHostPort(value, 53);
  if (!address || 'path' in address || !isIP(address.host) || typeof address.port !== 'number' || address.port === 0) {
    throw wrongType(name, "'ip' or 'ip:port'", value);
  }
}

export const DNS_OPTIONS: OptionChecks = {
  servers(name, value): void {
    checkArray(name, value, checkServer);
    if ((value as string[]).length === 0)
      throw new RangeError(`${name} must not be empty: leave it out to use the system's resolver`);
  },
  timeout: checkNonNegative,
};

export const QUERY_OPTIONS: OptionChecks = { ...DNS_OPTIONS, ...CANCELLABLE };
