import type { TlsOptions } from '../../runtime/index.js';
import { asciiName } from '../address/international.js';
import { TLS_OPTION_NAMES } from './options.js';

type Identities = TlsOptions['identities'];

/** `given` keeps the names as the user wrote them, for comparison. */
const snapshots = new WeakMap<TlsOptions, { given: TlsOptions; snapshot: TlsOptions }>();
const retired = new WeakSet<TlsOptions>();

/**
 * Returns an immutable copy with ASCII names, which is the same object for as long as `options` has the same values.
 * Backends key their contexts and sessions on it, so a changed `verify` or a renewed `cert` never uses a stale one.
 */
export function snapshotTlsOptions(options: TlsOptions): TlsOptions {
  const earlier = snapshots.get(options);
  if (earlier && !retired.has(earlier.snapshot) && isUnchanged(earlier.given, options)) return earlier.snapshot;
  const given: TlsOptions = Object.fromEntries(TLS_OPTION_NAMES.map((name) => [name, options[name]]));
  given.alpn = options.alpn?.slice();
  given.identities = copyIdentities(options.identities, (name) => name);
  const peerName = given.peerName && asciiName(given.peerName);
  const snapshot = { ...given, peerName, identities: copyIdentities(given.identities, asciiPattern) };
  snapshots.set(options, { given, snapshot });
  return snapshot;
}

/** Makes later connections use a new snapshot, so that they resume none of the sessions stored for this one. */
export function retireSnapshot(snapshot: TlsOptions): void {
  retired.add(snapshot);
}

function copyIdentities(identities: Identities, spell: (name: string) => string): Identities {
  if (!identities) return undefined;
  const entries = Object.entries(identities);
  return Object.fromEntries(
    entries.map(([name, { cert, key, passphrase }]) => [spell(name), { cert, key, passphrase }]),
  );
}

function asciiPattern(name: string): string {
  return name.startsWith('*.') ? `*.${asciiName(name.slice(2))}` : asciiName(name);
}

function isUnchanged(given: TlsOptions, options: TlsOptions): boolean {
  return TLS_OPTION_NAMES.every((name) =>
    name === 'identities' ? areSameIdentities(given[name], options[name]) : isSame(given[name], options[name]),
  );
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

function areSameIdentities(old: Identities, now: Identities): boolean {
  if (!old || !now) return !old && !now;
  const entries = Object.entries(old);
  return (
    entries.length === Object.keys(now).length &&
    entries.every(([name, { cert, key, passphrase }]) => {
      const identity = now[name];
      return identity?.cert === cert && identity.key === key && identity.passphrase === passphrase;
    })
  );
}
