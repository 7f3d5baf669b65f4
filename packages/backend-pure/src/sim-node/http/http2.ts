import type { Life } from '../base/life.js';
import { onResource, type Real, route } from '../base/patch.js';
import { ownerSymbol } from '../base/private-api.js';
import { today } from './date-header.js';

type Http2Headers = Record<string, unknown> | unknown[] | undefined;

/** The methods of a stream that send a response's head, and which of their arguments is the headers. */
const RESPONDERS = { respond: 0, respondWithFile: 1, respondWithFD: 1 };

/** node:http2 does not export the classes of its streams, so each is patched when a machine first makes one. */
export function simulateHttp2(): void {
  const patched = new WeakSet<object>();
  onResource('HTTP2STREAM', (_life, handle: object) => {
    Object.defineProperty(handle, ownerSymbol, {
      configurable: true,
      set(stream: object): void {
        Object.defineProperty(handle, ownerSymbol, { value: stream, writable: true });
        const streams: object = Object.getPrototypeOf(stream);
        if (!patched.has(streams)) patch(streams);
        patched.add(streams);
      },
    });
  });
}

function patch(streams: object): void {
  route(streams, 'push', pushAfterTicks);
  for (const [name, at] of Object.entries(RESPONDERS).filter(([name]) => name in streams)) {
    route(streams, name, (life, real, ...args: Http2Headers[]) => {
      const options = args[at + 1] as { sendDate?: boolean } | undefined;
      if (options?.sendDate !== false) args[at] = withDate(args[at], today(life));
      return real(...args);
    });
  }
}

/**
 * Node emits 'response' in a tick, and counts on C++ to run ticks between two frames. C++ does not when JavaScript has
 * called it, as here, and 'data' would come first. A Readable that is `sync` emits in a tick too.
 */
function pushAfterTicks(
  this: { _readableState: { sync: boolean } },
  _life: Life,
  real: Real,
  ...args: unknown[]
): unknown {
  const state = this._readableState;
  const { sync } = state;
  state.sync = true;
  const wantsMore = real(...args);
  state.sync = sync;
  return wantsMore;
}

function withDate(headers: Http2Headers, date: string): Http2Headers {
  const names = Array.isArray(headers) ? headers.filter((_, at) => at % 2 === 0) : Object.keys(headers ?? {});
  if (names.some((name) => String(name).toLowerCase() === 'date')) return headers;
  return Array.isArray(headers) ? [...headers, 'date', date] : { ...headers, date };
}
