import { generateKeyPairSync } from 'node:crypto';
import ssh2 from 'ssh2';

// RSA signatures have a fixed length, so a seed repeats. The length of an ECDSA signature depends on OpenSSL's randomness.
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const hostKey = privateKey.export({ type: 'pkcs1', format: 'pem' });

/** Creates a server that accepts every login and offers no services. */
export function sshServer(): ssh2.Server {
  return new ssh2.Server({ hostKeys: [hostKey] }, (client) => {
    client.on('authentication', (attempt) => attempt.accept());
    // A failed handshake also fails on the client, which reports it.
    client.on('error', () => {});
  });
}
