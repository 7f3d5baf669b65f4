const CLOSE_OPTION = /(?:^|,)[ \t]*close[ \t]*(?:,|$)/i;

/** Whether the value of a Connection header has the option 'close'. */
export function hasCloseOption(connection: string | undefined): boolean {
  return connection !== undefined && CLOSE_OPTION.test(connection);
}

/** Returns the headers by their lower-case names. Node's `headers` hides a second Host, and uWS's `getHeader` an empty Origin. */
export function joinHeaders(rawHeaders: readonly string[]): Record<string, string | undefined> {
  const headers: Record<string, string | undefined> = Object.create(null);
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const [name, value] = [(rawHeaders[at] as string).toLowerCase(), rawHeaders[at + 1]];
    headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  }
  return headers;
}
