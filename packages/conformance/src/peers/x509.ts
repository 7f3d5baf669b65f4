// Just enough DER to write an X.509 certificate, so that tests need no openssl and the repository holds no key.
import { base64, encode, join, u16 } from '../harness/bytes.js';

type Part = ArrayLike<number>;

export function der(tag: number, ...parts: Part[]): Uint8Array<ArrayBuffer> {
  const body = join(parts);
  const { length } = body;
  return join([[tag], length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, ...u16(length)], body]);
}

const sequence = (...parts: Part[]): Uint8Array<ArrayBuffer> => der(0x30, ...parts);
const oid = (...arcs: number[]): Part => der(0x06, arcs);
const commonName = (name: string): Part => sequence(der(0x31, sequence(oid(0x55, 4, 3), der(0x0c, encode(name)))));
const utcTime = (ms: number): Part => der(0x17, encode(new Date(ms).toISOString().replace(/^\d\d|[-T:]|\.\d+/g, '')));
const extension = (id: number, value: Part): Part => sequence(oid(0x55, 29, id), der(0x04, value));
const altName = (name: string): Part =>
  /^[\d.]+$/.test(name) ? der(0x87, name.split('.').map(Number)) : der(0x82, encode(name));

const ECDSA_SHA256 = sequence(oid(0x2a, 0x86, 0x48, 0xce, 0x3d, 4, 3, 2));
const DAY = 86_400_000;
/** The time is read at import, because OpenSSL uses the real clock even where `Date` is simulated. */
const TODAY = Date.now();

/** Builds the signed part of a certificate, self-signed if there is no `issuer`. Negative `days` make it expired. */
export function certificateBody(
  names: readonly [string, ...string[]],
  publicKey: Uint8Array,
  { issuer, days = 2, authority = !issuer }: { issuer?: string | undefined; days?: number; authority?: boolean } = {},
): Uint8Array<ArrayBuffer> {
  const isAuthority = authority ? sequence(der(0x01, [255])) : sequence();
  return sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1], crypto.getRandomValues(new Uint8Array(8))),
    ECDSA_SHA256,
    commonName(issuer ?? names[0]),
    sequence(utcTime(TODAY - 30 * DAY), utcTime(TODAY + days * DAY)),
    commonName(names[0]),
    publicKey,
    der(0xa3, sequence(extension(17, sequence(...names.map(altName))), extension(19, isAuthority))),
  );
}

/** The part of a revocation list that is signed. `revoked` are certificates that were made here. */
export function revocationListBody(issuer: string, revoked: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const entries = revoked.map((certificate) => sequence(serialNumberOf(certificate), utcTime(TODAY - DAY)));
  return sequence(
    der(0x02, [1]),
    ECDSA_SHA256,
    commonName(issuer),
    utcTime(TODAY - DAY),
    utcTime(TODAY + DAY),
    entries.length > 0 ? sequence(...entries) : [],
  );
}

/** The serial number follows the version, which is the first element with the tag 0xa0 and the length 3. */
function serialNumberOf(certificate: Uint8Array): Part {
  const start = certificate.findIndex((byte, at) => byte === 0xa0 && certificate[at + 1] === 3) + 5;
  return certificate.subarray(start, start + 2 + (certificate[start + 1] as number));
}

/** `signature` is ECDSA with SHA-256, in DER. */
export function signedCertificate(body: Uint8Array, signature: Uint8Array): Uint8Array {
  return sequence(body, ECDSA_SHA256, der(0x03, [0], signature));
}

export function pem(label: string, bytes: Uint8Array): string {
  return `-----BEGIN ${label}-----\n${base64(bytes).replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}
