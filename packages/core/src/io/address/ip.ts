const OCTET = '(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const IPV4 = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}$`);

/** Returns the 32 hexadecimal digits of an IPv6 address, or undefined for other text. A zone (`%eth0`) is ignored. */
function ipv6Digits(text: string): string | undefined {
  const address = text.replace(/%[\w.-]+$/, '');
  if (address.length > 45 || !address.includes(':') || !/^[\da-f:.]+$/i.test(address)) return undefined;
  if (!URL.canParse(`http://[${address}]`)) return undefined;
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split('::');
  const [head = '', tail = ''] = halves.map((half) =>
    half
      .split(':')
      .map((group) => group.padStart(4, '0'))
      .join(''),
  );
  return head + tail.padStart(32 - head.length, '0');
}

export function isIPv6(text: string): boolean {
  return ipv6Digits(text) !== undefined;
}

export function isIP(text: string): boolean {
  return IPV4.test(text) || isIPv6(text);
}

/** Returns whether an IP address is a multicast address. */
export function isMulticast(ip: string): boolean {
  return ipv6Digits(ip)?.startsWith('ff') ?? /^(22[4-9]|23\d)\./.test(ip);
}

/** Returns a unique spelling of an address. An IPv4-mapped address, as from a dual-stack listener, becomes IPv4. */
export function canonicalIP(ip: string): string {
  const digits = ipv6Digits(ip);
  if (!digits?.startsWith('00000000000000000000ffff')) return digits ?? ip;
  return [24, 26, 28, 30].map((at) => Number.parseInt(digits.slice(at, at + 2), 16)).join('.');
}

/** Returns the DNS name of an address's PTR records. */
export function pointerName(ip: string): string {
  const canonical = canonicalIP(ip);
  return IPV4.test(canonical)
    ? `${canonical.split('.').reverse().join('.')}.in-addr.arpa`
    : `${[...canonical].reverse().join('.')}.ip6.arpa`;
}
