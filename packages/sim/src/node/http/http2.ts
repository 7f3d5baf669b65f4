import type { NodeProcess } from '../base/node-process.js';
import { onResource, route } from '../base/patch.js';
import { ownerSymbol } from '../base/private-api.js';
import { uptime } from '../time/clocks.js';
import { httpDate, namesOf } from './date-header.js';
import { simulateFileResponses } from './file-responses.js';

type Acknowledged = (acknowledged: boolean, duration: number, ...rest: unknown[]) => void;
type Http2Headers = Record<string, unknown> | unknown[] | undefined;

/** The methods of a stream that send a response's head, and which of their arguments is the headers. */
const RESPONDERS = { respond: 0, respondWithFile: 1, respondWithFD: 1 };

/** node:http2 does not export the classes of its streams, so each is patched when a machine first makes one. */
export function simulateHttp2(): void {
  const patched = new WeakSet<object>();
  const patchClassOf = (instance: object, patch: (prototype: object) => void): void => {
    const prototype: object = Object.getPrototypeOf(instance);
    if (!patched.has(prototype)) patch(prototype);
    patched.add(prototype);
  };
  onResource('HTTP2SESSION', (_proc, handle: object) => patchClassOf(handle, simulateRoundTrips));
  onResource('HTTP2STREAM', (_proc, handle: object) => {
    Object.defineProperty(handle, ownerSymbol, {
      configurable: true,
      set(stream: object): void {
        Object.defineProperty(handle, ownerSymbol, { value: stream, writable: true });
        patchClassOf(stream, simulateResponses);
      },
    });
  });
}

/** Node times the answer to a ping or to new settings with the real clock, which is also a ping's default payload. */
function simulateRoundTrips(sessions: object): void {
  route(sessions, 'ping', (proc, real, payload: unknown, callback: Acknowledged) =>
    real(payload ?? new Uint8Array(Float64Array.of(uptime(proc)).buffer), timed(proc, callback)),
  );
  route(sessions, 'settings', (proc, real, callback: Acknowledged) => real(timed(proc, callback)));
}

function timed(proc: NodeProcess, callback: Acknowledged): Acknowledged {
  const start = uptime(proc);
  return (acknowledged, _duration, ...rest) => callback(acknowledged, uptime(proc) - start, ...rest);
}

function simulateResponses(streams: object): void {
  if ('respondWithFile' in streams) simulateFileResponses(streams);
  for (const [name, at] of Object.entries(RESPONDERS).filter(([name]) => name in streams)) {
    route(streams, name, (proc, real, ...args: Http2Headers[]) => {
      const options = args[at + 1] as { sendDate?: boolean } | undefined;
      if (options?.sendDate !== false) args[at] = withDate(httpDate(proc), args[at]);
      return real(...args);
    });
  }
}

function withDate(date: string, headers: Http2Headers = {}): Http2Headers {
  // Node throws for headers that are not an object.
  if (typeof headers !== 'object' || headers === null) return headers;
  if (Array.isArray(headers)) return namesOf(headers).includes('date') ? headers : [...headers, 'date', date];
  const hasDate = Object.entries(headers).some(([name, value]) => /^date$/i.test(name) && (value ?? null) !== null);
  return hasDate ? headers : { ...headers, date };
}
