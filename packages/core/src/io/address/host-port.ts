import { checkString } from '../../runtime/index.js';
import { isIPv6 } from './ip.js';
import { checkPort } from './services.js';

const PORT = '(?:(?::|\\s+)([\\w-]+))?$';
const NAME = '[^\\s:/[\\]@?#\\0]+';
const BRACKETED = new RegExp(`^\\[([^\\]]+)\\]${PORT}`);
const NAMED = new RegExp(`^(${NAME}|\\[${NAME}\\])${PORT}`);
/** Without brackets, only white space can separate an IPv6 address from its port. */
const BARE_IPV6 = /^(\S+)(?:\s+([\w-]+))?$/;

/**
 * Parses 'h:80', 'h 80', 'h:http', '[h]:80', '[::1]:80', '::1' and '/run/x.sock'. A numeric port becomes a number.
 * Returns undefined for any other text, and when there is neither a port nor a default.
 */
export function parseHostPort(
  text: string,
  defaultPort?: number | string,
):
  | {
      /** The host name or IP address, without brackets. */
      host: string;
      /** The port number, or a service name such as 'http'. */
      port: number | string;
    }
  | {
      /** The path of a Unix socket. */
      path: string;
    }
  | undefined {
  checkString('text', text);
  if (defaultPort !== undefined) checkPort('defaultPort', defaultPort);
  const trimmed = text.trim();
  if (/^\.{0,2}\//.test(trimmed)) return { path: trimmed };
  const named = NAMED.exec(trimmed);
  const [, written, port = defaultPort] = named ?? BRACKETED.exec(trimmed) ?? BARE_IPV6.exec(trimmed) ?? [];
  if (written === undefined || port === undefined || !(named || isIPv6(written))) return undefined;
  const host = unbracket(written);
  if (!/^-?\d+$/.test(String(port))) return { host, port };
  return Number(port) >= 0 && Number(port) <= 65535 ? { host, port: Number(port) } : undefined;
}

/** Formats a host and port as 'h:80' or '[::1]:80'. */
export function formatHostPort(host: string, port: number | string): string {
  checkString('host', host);
  checkPort('port', port);
  return host.includes(':') ? `[${unbracket(host)}]:${port}` : `${host}:${port}`;
}

/** Removes the brackets that a URL's `hostname` has around an IPv6 address. */
export function unbracket(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}
