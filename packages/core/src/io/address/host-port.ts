import { checkString } from '../../runtime/index.js';
import { isIPv6 } from './ip.js';
import { checkPort } from './services.js';

const PORT = '(?:(?::|\\s+)([\\w-]+))?$';
const NAME = '[^\\s:/[\\]@?#\\0]+';
const BRACKETED = new RegExp(`^\\[([^\\]]+)\\]${PORT}`);
const NAMED = new RegExp(`^(${NAME}|\\[${NAME}\\])${PORT}`);
/** Without brackets, only white space can part an IPv6 address from its port. */
const BARE_IPV6 = /^(\S+)(?:\s+([\w-]+))?$/;

/**
 * Reads 'h:80', 'h 80', 'h:http', '[h]:80', '[::1]:80', '::1' and '/run/x.sock'. A numeric port comes back as a number.
 * Gives undefined for any other text, and when there is no port and no default.
 */
export function parseHostPort(
  text: string,
  defaultPort?: number | string,
): { host: string; port: number | string } | { path: string } | undefined {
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

/** 'h:80', or '[::1]:80'. */
export function formatHostPort(host: string, port: number | string): string {
  checkString('host', host);
  checkPort('port', port);
  return host.includes(':') ? `[${unbracket(host)}]:${port}` : `${host}:${port}`;
}

/** A URL's `hostname` has an IPv6 address in brackets. */
export function unbracket(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}
