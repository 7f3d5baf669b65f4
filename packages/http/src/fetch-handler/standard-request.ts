import type { ServerRequest } from '@anyevent/core';
import type { RequestBody } from './request-body.js';

/** A Request follows its `signal` only while it is reachable, and an app may keep nothing but that signal. */
const keptAlive = new WeakMap<ServerRequest, Request>();

/** The scheme and host of a request's URL. An HTTP/1.0 request may name no host. */
export function originOf({ secure, headers }: ServerRequest): string {
  return `${secure ? 'https' : 'http'}://${headers.host ?? 'localhost'}`;
}

export function headersOf(source: ServerRequest): [string, string][] {
  return Object.entries(source.headers) as [string, string][];
}

/** Returns undefined for a request that the Request class refuses. */
export function toStandardRequest(
  source: ServerRequest,
  body: Pick<RequestBody, 'exists' | 'toStream'>,
): Request | undefined {
  const { method, target, signal } = source;
  if (!target.startsWith('/')) return undefined;
  try {
    // The parts are joined as text. Resolved against a base, the target '//elsewhere' would choose the host.
    const request = new Request(originOf(source) + target, {
      method,
      headers: headersOf(source),
      body: body.exists ? body.toStream() : null,
      signal,
      duplex: 'half',
    });
    keptAlive.set(source, request);
    return request;
  } catch {
    return undefined;
  }
}
