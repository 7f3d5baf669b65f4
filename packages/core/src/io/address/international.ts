/** What may stand in a host's name. Any other ASCII character would mean something to the URL parser. */
const NAME = /^[\w.\P{ASCII}-]+$/u;

/** The name as DNS and certificates spell it: 'bücher.test' is 'xn--bcher-kva.test'. Any other text is left as it is. */
export function asciiName(host: string): string {
  if (!/\P{ASCII}/u.test(host) || !NAME.test(host) || !URL.canParse(`http://${host}`)) return host;
  return new URL(`http://${host}`).hostname;
}
