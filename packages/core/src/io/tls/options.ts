import type { Backend, TlsOptions } from '../../runtime/index.js';
import {
  checkArray,
  checkBoolean,
  checkData,
  checkFunction,
  checkHonoured,
  checkName,
  checkOneOf,
  checkOptions,
  checkString,
  type Honours,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';

const IDENTITY: OptionChecks = { cert: checkData, key: checkData, passphrase: checkString };

/** Matches DNS labels, of which the first may be a wildcard. */
const SERVER_NAME = /^(\*\.)?[^\s*./:\\]+(\.[^\s*./:\\]+)*\.?$/;

const OPTIONS: OptionChecks = {
  ...IDENTITY,
  ca: checkData,
  peerName: checkName,
  verify: checkBoolean,
  alpn: (name, value) => checkArray(name, value, checkName),
  minVersion: (name, value) => checkOneOf(name, value, ['TLSv1.2', 'TLSv1.3']),
  requireCloseNotify: checkBoolean,
  identities: checkIdentities,
  ciphers: checkName,
  crl: checkData,
  checkPeer: checkFunction,
  resume: checkBoolean,
  stoppable: checkBoolean,
};

export const TLS_OPTION_NAMES = Object.keys(OPTIONS) as (keyof TlsOptions)[];

export function checkTlsOptions(name: string, options: unknown): void {
  checkOptions(name, options, OPTIONS);
}

function checkIdentities(name: string, identities: unknown): void {
  // A Map would otherwise be accepted as an object with no names.
  if (typeof identities !== 'object' || identities === null || Symbol.iterator in identities) {
    throw wrongType(name, 'a plain object with a member for each name', identities);
  }
  for (const [host, identity] of Object.entries(identities)) {
    if (!SERVER_NAME.test(host)) throw wrongType(`a name in ${name}`, "like 'example.org' or '*.example.org'", host);
    checkOptions(`${name}['${host}']`, identity ?? null, IDENTITY);
    checkData(`${name}['${host}'].cert`, identity.cert);
  }
}

/** Throws ENOTSUP if an option is set that `hook` would ignore. */
export function checkTlsHonoured(backend: Backend, hook: Honours<string>, options: TlsOptions): void {
  const { identities, ciphers, crl, resume, checkPeer } = options;
  checkHonoured(backend, hook, { identities, ciphers, crl: crl !== undefined, resume, checkPeer });
}
