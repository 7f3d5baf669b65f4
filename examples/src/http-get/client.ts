// The smallest useful HTTP client on a Handle. For real work there is @anyevent/http.
import { type Bytes, chunk, coroutine, type Future, Handle, line, rest, sequence } from '@anyevent/core';

export interface Response {
  status: number;
  /** By lower-case name. */
  headers: Map<string, string>;
  body: Bytes;
}

// A header may hold any byte, and Latin-1 has a character for each.
const headLine = line({ encoding: 'latin1' });

// As one frame, so that the handle's maxReadBuffer bounds the whole response.
const response = sequence(function* () {
  const status = /^HTTP\/1\.[01] (\d{3})\b/.exec(yield* headLine)?.[1];
  if (!status) throw new Error('the reply is not HTTP/1');

  const headers = new Map<string, string>();
  for (let text = yield* headLine; text !== ''; text = yield* headLine) {
    const colon = text.indexOf(':');
    if (colon < 1) throw new Error('a header has no name');
    const name = text.slice(0, colon).toLowerCase();
    const value = text.slice(colon + 1).trim();
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
  }

  const length = headers.get('content-length');
  if (length !== undefined && !/^\d+$/.test(length)) throw new Error('Content-Length is not one number');
  const body = yield* length === undefined ? rest() : chunk(Number(length));
  return { status: Number(status), headers, body };
});

/** Fetches an http: or https: URL. It fails with ETIMEDOUT if the server is silent for `timeout`. */
export function httpGet(url: string, timeout = 30_000): Future<Response> {
  // URL removes or escapes line ends and spaces, so its parts are safe in a request.
  const { protocol, host, hostname, port, pathname, search } = new URL(url);
  const secure = protocol === 'https:';
  if (!secure && protocol !== 'http:') throw new TypeError(`url must be http: or https:, not ${protocol}`);

  return coroutine(function* () {
    const connect = `${hostname}:${port || (secure ? 443 : 80)}`;
    using handle = new Handle({ connect, tls: secure ? 'connect' : undefined, timeout });
    // In HTTP/1.0 the server sends no chunks and no interim responses, and closes after the body.
    handle.pushWrite(`GET ${pathname}${search} HTTP/1.0\r\nHost: ${host}\r\n\r\n`);
    return yield* handle.read(response);
  });
}
