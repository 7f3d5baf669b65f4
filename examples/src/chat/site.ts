import { type ByteStream, Handle, regex } from '@anyevent/core';

/** Something that the site serves. */
export interface Page {
  type: string;
  body: string;
}

const REQUEST_HEAD = regex(/\r?\n\r?\n/);
const NOT_FOUND: Page = { type: 'text/plain', body: 'Not found\n' };

/** Just enough HTTP to hand a browser its page: answers one GET, and closes. */
export function answerRequest(stream: ByteStream, pages: ReadonlyMap<string, Page>, signal: AbortSignal): void {
  // Browsers open spare connections and drop them unused, which is no cause for a warning.
  const browser = new Handle({ stream, signal, timeout: 10_000, maxReadBuffer: 65_536, onError: () => {} });
  browser.pushRead(REQUEST_HEAD, ({ text }) => {
    const page = pages.get(/^GET ([^ ?]+)/.exec(text)?.[1] ?? '');
    const { type, body } = page ?? NOT_FOUND;
    const bytes = new TextEncoder().encode(body);
    const head = [
      `HTTP/1.1 ${page ? '200 OK' : '404 Not Found'}`,
      `Content-Type: ${type}; charset=utf-8`,
      `Content-Length: ${bytes.length}`,
      'Connection: close',
    ];
    browser.pushWrite(`${head.join('\r\n')}\r\n\r\n`);
    browser.pushWrite(bytes);
    browser[Symbol.dispose]();
  });
}
