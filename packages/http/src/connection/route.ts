import { Handle, socketPair, type TlsOptions } from '@anyevent/core';
import { addressOf } from '../url.js';
import type { ProxyServer } from './proxy.js';

/** How an origin is reached. A connection serves only requests whose route is the same as its own. */
export interface Route {
  readonly url: URL;
  readonly secure: boolean;
  readonly socketPath: string | undefined;
  readonly proxy: ProxyServer | undefined;
  readonly tlsOptions: TlsOptions | undefined;
}

/** What a pool counts connections by. */
export function destinationOf({ url, socketPath }: Route): string {
  return socketPath === undefined ? url.origin : `${url.origin} at ${socketPath}`;
}

/** For two routes to one destination. By value, so that options written out anew for each request still share connections. */
export function isSameRoute(a: Route, b: Route): boolean {
  return isEqual(a.proxy, b.proxy) && isEqual(a.tlsOptions, b.tlsOptions);
}

const NO_TLS_OPTIONS: TlsOptions = {};
/** As many as one options object keeps sessions for. */
const MAX_NAMES = 256;

/** For each options object, what was made of it, by the name that it was given. The least recently used comes first. */
const adapted = new WeakMap<TlsOptions, Map<string | undefined, TlsOptions>>();

/** The TLS options for a route's connections. It is one object each time, as contexts and sessions go with that. */
export function tlsOptionsFor({ url, socketPath, proxy, tlsOptions = NO_TLS_OPTIONS }: Route): TlsOptions {
  // A connection that is not made to the URL's host still has that name to check.
  const peerName = tlsOptions.peerName ?? (proxy || socketPath !== undefined ? addressOf(url).host : undefined);
  const byName = adapted.get(tlsOptions) ?? new Map<string | undefined, TlsOptions>();
  adapted.set(tlsOptions, byName);
  // HTTP never goes back to plain text, so the backend may take its faster way.
  const options = byName.get(peerName) ?? { ...tlsOptions, peerName, stoppable: tlsOptions.stoppable ?? false };
  byName.delete(peerName);
  byName.set(peerName, options);
  if (byName.size > MAX_NAMES) byName.delete(byName.keys().next().value);
  return options;
}

const copies = new WeakMap<TlsOptions, TlsOptions>();

/** A checked copy. It is the same one for as long as `given` is unchanged, so its TLS context is built once. */
export function takeTlsOptions(given: TlsOptions): TlsOptions {
  const known = copies.get(given);
  if (known && isEqual(known, given)) return known;
  const tlsOptions = { ...given };
  // A throwaway Handle checks the options, so that a mistake is thrown at the call and not when connecting.
  new Handle({ stream: socketPair()[0], tlsOptions }).destroy();
  copies.set(given, tlsOptions);
  return tlsOptions;
}

function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (a instanceof Uint8Array && b instanceof Uint8Array) {
    return a.length === b.length && a.every((byte, at) => byte === b[at]);
  }
  return Object.keys({ ...a, ...b }).every((key) => isEqual(Reflect.get(a, key), Reflect.get(b, key)));
}
