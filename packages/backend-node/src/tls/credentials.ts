import type { SecureContextOptions } from 'node:tls';
import type { TlsOptions } from '@anyevent/core/backend';

/** Which side of a handshake a socket takes. */
type Role = 'connect' | 'accept';

const CERTIFICATE = /-----BEGIN (TRUSTED |X509 )?CERTIFICATE-----/;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----/;
const ENCRYPTED = /-----BEGIN ENCRYPTED |^Proc-Type: 4,ENCRYPTED/m;

/**
 * What node:tls builds a context from. Throws if something is missing: Node would take that quietly, and then fail
 * each handshake with an obscure alert or, given an empty `ca`, trust the host's authorities.
 */
export function credentials(role: Role, options: TlsOptions): SecureContextOptions {
  const { ca, minVersion } = options;
  return {
    ...identity(role, options),
    ...(ca !== undefined && { ca: certificates('ca', ca) }),
    ...(minVersion && { minVersion }),
    // A second handshake costs a server much, and could swap the certificate that a client has checked.
    secureOptions: process.getBuiltinModule('node:crypto').constants.SSL_OP_NO_RENEGOTIATION,
  };
}

function identity(role: Role, { cert, key, passphrase }: TlsOptions): { cert?: string; key?: string } {
  if (cert === undefined) {
    if (role === 'accept') throw new Error('a TLS server needs a certificate, and tlsOptions.cert is not set');
    if (key !== undefined) throw new Error('tlsOptions.key is set, but tlsOptions.cert is not');
    return {};
  }
  const chain = certificates('cert', cert);
  const pem = key === undefined ? chain : pemText(key);
  if (PRIVATE_KEY.test(pem)) return { cert: chain, key: ENCRYPTED.test(pem) ? unlock(pem, passphrase) : pem };
  if (key === undefined) throw new Error('tlsOptions.cert holds no private key, and tlsOptions.key is not set');
  throw notPem('key', 'private key');
}

function unlock(key: string, passphrase: string | undefined): string {
  if (passphrase === undefined) throw new Error('the private key is encrypted, and tlsOptions.passphrase is not set');
  const { createPrivateKey } = process.getBuiltinModule('node:crypto');
  try {
    return createPrivateKey({ key, passphrase }).export({ type: 'pkcs8', format: 'pem' }).toString();
  } catch (cause) {
    throw new Error('tlsOptions.passphrase does not decrypt the private key', { cause });
  }
}

function certificates(name: string, data: string | Uint8Array): string {
  const pem = pemText(data);
  if (CERTIFICATE.test(pem)) return pem;
  throw notPem(name, 'certificate');
}

/** Files that were joined can have a byte-order mark in the middle, where it would hide a block from OpenSSL. */
function pemText(data: string | Uint8Array): string {
  if (typeof data === 'string') return data.replaceAll('\ufeff', '');
  return pemText(new TextDecoder(data[0] === 0xff && data[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(data));
}

function notPem(name: string, what: string): Error {
  return new Error(`tlsOptions.${name} holds no PEM ${what}: it takes a PEM file's content, not its name, and not DER`);
}
