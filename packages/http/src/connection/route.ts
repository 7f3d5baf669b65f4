import { Handle, socketPair, type TlsOptions } from '@anyevent/core';
import { addressOf } from '../url.js';
import type { ProxyServer } from './proxy.js';

/** Describes how an origin is reached. A connection serves only requests with an equal route. */
export interface Route {
  readonly url: URL;
  readonly secure: boolean;
  readonly socketPath: string | undefined;
  readonly proxy: ProxyServer | undefined;
  readonly tlsOptions: TlsOptions | undefined;
}

/** Returns the key by which a pool groups and limits connections. */
export function destinationOf({ url, socketPath }: Route): string {
  return socketPath === undefined ? url.origin : `${url.origin} at ${socketPath}`;
}

/** Compares two routes to one destination by value, so that equal option literals still share connections. */
export function isSameRoute(a: Route, b: Route): boolean {
  return isEqual(a.proxy, b.proxy) && isEqual(a.tlsOptions, b.tlsOptions);
}

const NO_TLS_OPTIONS: TlsOptions = {};
/** This equals the number of host names for which one options object keeps TLS sessions. */
const MAX_NAMES = 256;

/** The options derived from each options object, by peer name, least recently used first. */
const adapted = new WeakMap<TlsOptions, Map<string | undefined, TlsOptions>>();

/** Returns a route's TLS options. The object is the same each time, because contexts and sessions are keyed on it. */
export function tlsOptionsFor({ url, socketPath, proxy, tlsOptions = NO_TLS_OPTIONS }: Route): TlsOptions {
  // A connection through a proxy or a Unix socket must still verify the URL's host name.
  const peerName = tlsOptions.peerName ?? (proxy || socketPath !== undefined ? addressOf(url).host : undefined);
  const byName = adapted.get(tlsOptions) ?? new Map<string | undefined, TlsOptions>();
  adapted.set(tlsOptions, byName);
  // HTTP never returns to plain text, so the backend may run TLS directly, which is faster.
  const options = byName.get(peerName) ?? { ...tlsOptions, peerName, stoppable: tlsOptions.stoppable ?? false };
  byName.delete(peerName);
  byName.set(peerName, options);
  if (byName.size > MAX_NAMES) byName.delete(byName.keys().next().value);
  return options;
}

const copies = new WeakMap<TlsOptions, TlsOptions>();

/** Returns a checked copy, which is the same object while `given` is unchanged, so that its TLS context is built once. */
export function takeTlsOptions(given: TlsOptions): TlsOptions {
  const known = copies.get(given);
  if (known && isEqual(known, given)) return known;
  const tlsOptions = { ...given };
  // A temporary Handle checks the options, so that invalid ones throw at the call and not when connecting.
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
