/** Matches the characters allowed in a host name. Any other ASCII character has a meaning to the URL parser. */
const NAME = /^[\w.\P{ASCII}-]+$/u;

/** Converts an international name to ASCII: 'bücher.test' becomes 'xn--bcher-kva.test'. Other text is unchanged. */
export function asciiName(host: string): string {
  if (!/\P{ASCII}/u.test(host) || !NAME.test(host) || !URL.canParse(`http://${host}`)) return host;
  return new URL(`http://${host}`).hostname;
}
