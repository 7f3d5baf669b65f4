// The options that say where a TCP or HTTP server listens.
import { checkBoolean, checkInteger, checkName, type OptionChecks, type PortOptions } from '../../runtime/index.js';
import { checkPort } from '../address/services.js';

export interface ListenAddress extends PortOptions {
  host?: string | undefined;
  port?: number | string | undefined;
  path?: string | undefined;
  mode?: number | undefined;
}

export const LISTEN_ADDRESS_OPTIONS: OptionChecks = {
  host: checkName,
  port: checkPort,
  path: checkName,
  shared: checkBoolean,
  fd: (name, value) => checkInteger(name, value, 0, 2 ** 31 - 1),
  mode: (name, value) => checkInteger(name, value, 0, 0o777),
};

/** Rejects options that conflict. A server listens on a port, a path or a descriptor, and each has its own options. */
export function checkListenAddress({ host, port, path, fd, shared, ipv6Only, mode }: ListenAddress): void {
  const hasPort = (host ?? port) !== undefined;
  if (path !== undefined && hasPort) throw new TypeError('path cannot be used with a host or a port');
  if (path !== undefined && (shared || ipv6Only)) throw new TypeError('path cannot be used with shared or ipv6Only');
  if (fd !== undefined && (hasPort || path !== undefined || ipv6Only)) {
    throw new TypeError('fd is already bound, so it cannot be used with a host, a port, a path or ipv6Only');
  }
  if (mode !== undefined && path === undefined) throw new TypeError('mode is for a Unix socket, so it needs a path');
}
