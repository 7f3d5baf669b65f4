import { parseHostPort } from '@anyevent/core';
import { addressOf, parseUrl } from '../url.js';

/** Returns whether `list`, the value of `no_proxy`, exempts `url`. Invalid entries are skipped. */
export function isExempt(url: URL, list: string): boolean {
  const { host, port } = addressOf(url);
  const address = bitsOf(host);
  return list.split(/[\s,]+/).some((entry) => {
    if (entry === '*') return true;
    if (entry.includes('/')) return address !== undefined && isInNetwork(address, entry);
    const rule = parseHostPort(entry.replace(/^\*?\./, ''), port);
    if (!rule || 'path' in rule || rule.port !== port) return false;
    return address === undefined ? isInDomain(host, rule.host) : address === bitsOf(rule.host);
  });
}

function isInDomain(host: string, domain: string): boolean {
  // Parsing normalizes the domain like the host: to lower case, and to ASCII for an international name.
  const name = parseUrl(`http://${domain}`)?.hostname;
  return name !== undefined && `.${withoutFinalDot(host)}`.endsWith(`.${withoutFinalDot(name)}`);
}

function withoutFinalDot(name: string): string {
  return name.replace(/\.$/, '');
}

/** `network` has the form 10.0.0.0/8, fd00::/8 or [fd00::]/8. */
function isInNetwork(address: string, network: string): boolean {
  const [, base = '', digits] = /^\[?([^\]]*)\]?\/(\d{1,3})$/.exec(network) ?? [];
  const [bits, length] = [bitsOf(base), Number(digits)];
  return bits?.length === address.length && length <= bits.length && address.startsWith(bits.slice(0, length));
}

/** Returns the 32 or 128 binary digits of an IP address in any notation, or undefined for other text. */
function bitsOf(text: string): string | undefined {
  if (/^\d+(?:\.\d+){3}$/.test(text)) return toBits(text.split('.'), 10, 8);
  const shortest = text.includes(':') ? parseUrl(`http://[${text}]`)?.hostname.slice(1, -1) : undefined;
  if (shortest === undefined) return undefined;
  const [head = '', tail = ''] = shortest.split('::').map((half) => half && toBits(half.split(':'), 16, 16));
  return head + tail.padStart(128 - head.length, '0');
}

function toBits(parts: string[], radix: number, width: number): string {
  return parts.map((part) => Number.parseInt(part, radix).toString(2).padStart(width, '0')).join('');
}
