// Heads, on their way in from uWS and out to it.
import type { HttpRequest } from 'uWebSockets.js';

const NOT_ASCII = /[\x80-\uffff]/;
const NOT_LATIN_1 = /[\u0100-\uffff]/;

let collected: string[] = [];

/** uWS 20.51 decodes values as UTF-8. */
function collect(name: string, value: string): void {
  collected.push(name, NOT_LATIN_1.test(value) ? Buffer.from(value).toString('latin1') : value);
}

/** Lower-case names and their values, in turn. uWS forgets a request when its handler returns. */
export function readHeaders(request: HttpRequest): string[] {
  const headers: string[] = [];
  collected = headers;
  request.forEach(collect);
  return headers;
}

export function readTarget(request: HttpRequest): string {
  const query: string | undefined = request.getQuery();
  return query === undefined ? request.getUrl() : `${request.getUrl()}?${query}`;
}

/** The values of a header, joined. */
export function headerOf(headers: readonly string[], name: string): string | undefined {
  let joined: string | undefined;
  for (let at = 0; at < headers.length; at += 2) {
    if (headers[at] === name) joined = joined === undefined ? headers[at + 1] : `${joined}, ${headers[at + 1]}`;
  }
  return joined;
}

/**
 * All that is ours of a head, for `writeStatus`: each call into uWS costs more than joining the text. uWS adds the
 * version before it, and a line end after it.
 */
export function headText(status: number, headers: readonly string[], more = ''): string | Buffer {
  let text =
    status === 200 ? '200 OK' : `${status} ${process.getBuiltinModule('node:http').STATUS_CODES[status] ?? ''}`;
  for (let at = 0; at < headers.length; at += 2) text += `\r\n${headers[at]}: ${headers[at + 1]}`;
  text += more;
  // uWS would send a string as UTF-8.
  return NOT_ASCII.test(text) ? Buffer.from(text, 'latin1') : text;
}
