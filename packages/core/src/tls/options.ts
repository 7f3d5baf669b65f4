import {
  checkArray,
  checkBoolean,
  checkData,
  checkName,
  checkOneOf,
  checkOptions,
  checkString,
  type OptionChecks,
} from '../base/arguments.js';
import type { TlsOptions } from '../contract/tls.js';

const OPTIONS: OptionChecks = {
  ca: checkData,
  cert: checkData,
  key: checkData,
  passphrase: checkString,
  peerName: checkName,
  verify: checkBoolean,
  alpn: (name, value) => checkArray(name, value, checkName),
  minVersion: (name, value) => checkOneOf(name, value, ['TLSv1.2', 'TLSv1.3']),
  requireCloseNotify: checkBoolean,
};

export function checkTlsOptions(name: string, options: unknown): void {
  checkOptions(name, options, OPTIONS);
}

const NAMES = Object.keys(OPTIONS) as (keyof TlsOptions)[];
const snapshots = new WeakMap<TlsOptions, TlsOptions>();

/**
 * A copy that never changes, and is the same object for as long as `options` holds the same values. Backends key their
 * contexts on it, so a changed `verify` or a renewed `cert` cannot meet a stale one.
 */
export function snapshotTlsOptions(options: TlsOptions): TlsOptions {
  const earlier = snapshots.get(options);
  if (earlier && NAMES.every((name) => isSame(earlier[name], options[name]))) return earlier;
  const entries = NAMES.map((name) => [name, name === 'alpn' ? options.alpn?.slice() : options[name]]);
  const snapshot: TlsOptions = Object.fromEntries(entries);
  snapshots.set(options, snapshot);
  return snapshot;
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, index) => item === b[index]);
}
