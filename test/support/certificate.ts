import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { isIPv4 } from 'node:net';

// Just enough DER to write an X.509 certificate, so that `npm test` needs no openssl and the repository holds no key.
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, 'hex'));
const commonName = (name) => sequence(der(0x31, sequence(oid('550403'), der(0x0c, name))));
const utcTime = (ms) => der(0x17, new Date(ms).toISOString().replace(/^\d\d|[-T:]|\.\d+/g, ''));
const extension = (id, value) => sequence(oid(id), der(0x04, value));
const altName = (name) => (isIPv4(name) ? der(0x87, name.split('.').map(Number)) : der(0x82, name));

const ECDSA_SHA256 = sequence(oid('2a8648ce3d040302'));
const DAY = 86_400_000;

/**
 * A fresh PEM `key` and `cert` for `names`. It is self-signed, and so its own `ca`, unless an earlier result is given
 * as `issuer`. Negative `days` make one that has expired.
 */
export function certificate(names = ['localhost', '127.0.0.1'], { issuer = undefined, days = 2 } = {}) {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const [name] = names;
  const body = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1], randomBytes(8)),
    ECDSA_SHA256,
    commonName(issuer?.name ?? name),
    sequence(utcTime(Date.now() - 30 * DAY), utcTime(Date.now() + days * DAY)),
    commonName(name),
    publicKey.export({ type: 'spki', format: 'der' }),
    der(
      0xa3,
      sequence(
        extension('551d11', sequence(...names.map(altName))),
        extension('551d13', issuer ? sequence() : sequence(der(0x01, [255]))),
      ),
    ),
  );
  const signed = sequence(body, ECDSA_SHA256, der(0x03, [0], sign('sha256', body, issuer?.key ?? key)));
  const lines = signed.toString('base64').match(/.{1,64}/g);
  return { name, key, cert: ['-----BEGIN CERTIFICATE-----', ...lines, '-----END CERTIFICATE-----', ''].join('\n') };
}
