import type { Cancellable, DnsOptions, SocketOptions } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkInteger,
  checkName,
  checkNonNegative,
  checkOptions,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';
import { formatHostPort, parseHostPort, unbracket } from '../address/host-port.js';
import { isIP } from '../address/ip.js';
import { checkPort } from '../address/services.js';
import { DNS_OPTIONS } from '../dns/options.js';
import { SOCKET_OPTIONS } from './socket-options.js';

/** Where to connect: a string that `parseHostPort` accepts, or its parts. `srv` names SRV records to try first. */
export type Endpoint =
  | string
  | {
      /** A host name or an IP address. */
      host: string;
      /** A port number, or a service name such as 'http'. */
      port: number | string;
      /** A service whose SRV records are tried first. 'xmpp-client' looks up `_xmpp-client._tcp.` + `host`. */
      srv?: string | undefined;
    }
  | {
      /** The path of a Unix socket. */
      path: string;
    };

/** The options for making a connection. */
export interface ConnectOptions extends SocketOptions, Cancellable {
  /** The time limit in ms for the whole attempt. The default is 30,000, and 0 means no limit. */
  connectTimeout?: number | undefined;
  /** The IP address to connect from. */
  localAddress?: string | undefined;
  /** The port to connect from. The default, 0, picks any free port. */
  localPort?: number | undefined;
  /** The options for resolving the host name. */
  dns?: DnsOptions | undefined;
}

export type ParsedEndpoint = Exclude<Endpoint, string>;

export const DEFAULT_CONNECT_TIMEOUT = 30_000;

export const CONNECT_OPTIONS: OptionChecks = {
  ...SOCKET_OPTIONS,
  ...CANCELLABLE,
  connectTimeout: checkNonNegative,
  localAddress(name, value): void {
    if (typeof value !== 'string' || !isIP(value)) throw wrongType(name, 'an IP address', value);
  },
  localPort: (name, value) => checkInteger(name, value, 0, 65535),
  dns: (name, value) => checkOptions(name, value, DNS_OPTIONS),
};

const PARTS: OptionChecks = { host: checkName, port: checkPort, srv: checkName, path: checkName };

export function parseEndpoint(name: string, endpoint: Endpoint): ParsedEndpoint {
  const parts: unknown = typeof endpoint === 'string' ? parseHostPort(endpoint) : endpoint;
  if (typeof parts !== 'object' || parts === null) {
    throw wrongType(name, "'host:port', a socket's path, { host, port } or { path }", endpoint);
  }
  checkOptions(name, parts, PARTS);
  const { host, port, srv, path } = parts as { host: string; port: number | string; srv?: string; path?: string };
  if (path !== undefined) return { path };
  checkName(`${name}.host`, host);
  checkPort(`${name}.port`, port);
  return { host: unbracket(host), port, srv };
}

export function describeEndpoint(endpoint: ParsedEndpoint): string {
  return 'path' in endpoint ? endpoint.path : formatHostPort(endpoint.host, endpoint.port);
}
