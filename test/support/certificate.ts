import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';
import {
  certificateBody,
  pem,
  revocationListBody,
  signedCertificate,
} from '../../packages/conformance/src/peers/x509.js';

/**
 * A fresh PEM `key` and `cert` for `names`. It is self-signed, and so its own `ca`, unless an earlier result is given
 * as `issuer`. Negative `days` make one that has expired. With `rsa` its key is not the usual type, and it needs an issuer.
 */
export function certificate(
  names = ['localhost', '127.0.0.1'],
  { issuer = undefined, days = 2, rsa = false, authority = !issuer } = {},
) {
  const { privateKey, publicKey } = rsa
    ? generateKeyPairSync('rsa', { modulusLength: 2048 })
    : generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const [name] = names;
  const body = certificateBody(names, publicKey.export({ type: 'spki', format: 'der' }), {
    issuer: issuer?.name,
    days,
    authority,
  });
  return { name, key, cert: pem('CERTIFICATE', signedCertificate(body, sign('sha256', body, issuer?.key ?? key))) };
}

/** The DER of a result of `certificate`. */
export const derOf = ({ cert }) => new Uint8Array(new X509Certificate(cert).raw);

/** A PEM revocation list of `issuer`, with these certificates on it. */
export function revocationList(issuer, ...revoked) {
  const body = revocationListBody(issuer.name, revoked.map(derOf));
  return pem('X509 CRL', signedCertificate(body, sign('sha256', body, issuer.key)));
}
