import { generateKeyPairSync, sign } from 'node:crypto';
import { certificateBody, pem, signedCertificate } from '../../packages/conformance/src/peers/x509.js';

/**
 * A fresh PEM `key` and `cert` for `names`. It is self-signed, and so its own `ca`, unless an earlier result is given
 * as `issuer`. Negative `days` make one that has expired.
 */
export function certificate(names = ['localhost', '127.0.0.1'], { issuer = undefined, days = 2 } = {}) {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const [name] = names;
  const body = certificateBody(names, publicKey.export({ type: 'spki', format: 'der' }), {
    issuer: issuer?.name,
    days,
  });
  return { name, key, cert: pem('CERTIFICATE', signedCertificate(body, sign('sha256', body, issuer?.key ?? key))) };
}
