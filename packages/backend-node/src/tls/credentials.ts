import type { SecureContextOptions } from 'node:tls';
import type { TlsOptions } from '@anyevent/core/backend';

/** Which side of a handshake a socket takes. */
type Role = 'connect' | 'accept';

const CERTIFICATE = /-----BEGIN (TRUSTED |X509 )?CERTIFICATE-----/;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----/;
const CRL_START = '-----BEGIN X509 CRL-----';
const ENCRYPTED = /-----BEGIN ENCRYPTED |^Proc-Type: 4,ENCRYPTED/m;

/** A certificate and its key, with their path in the options for error messages. */
export interface Identity extends Pick<TlsOptions, 'cert' | 'key' | 'passphrase'> {
  path: string;
}

/** The identity that the options hold at their top level. */
export function defaultIdentity({ cert, key, passphrase }: TlsOptions): Identity {
  return { cert, key, passphrase, path: 'tlsOptions' };
}

/**
 * Returns the options for a node:tls context. Throws if something is missing, because Node would accept that and then
 * fail each handshake with an obscure alert or, given an empty `ca`, trust the system's authorities.
 */
export function credentials(
  role: Role,
  options: TlsOptions,
  identity = defaultIdentity(options),
): SecureContextOptions {
  const { ca, minVersion, ciphers, crl, verify = role === 'connect' } = options;
  if (crl !== undefined && !verify) throw new Error('tlsOptions.crl would have no effect, as verify is not on');
  return {
    ...keyPair(role, identity),
    ...(ca !== undefined && { ca: certificates('tlsOptions.ca', ca) }),
    ...(crl !== undefined && { crl: revocationLists(crl) }),
    ...(ciphers !== undefined && { ciphers: checkCiphers(ciphers) }),
    ...(minVersion && { minVersion }),
    // Renegotiation is expensive for a server, and could replace the certificate that a client has checked.
    secureOptions: process.getBuiltinModule('node:crypto').constants.SSL_OP_NO_RENEGOTIATION,
  };
}

function keyPair(role: Role, { cert, key, passphrase, path }: Identity): { cert?: string; key?: string } {
  if (cert === undefined) {
    if (role === 'accept') throw new Error(`a TLS server needs a certificate, and ${path}.cert is not set`);
    if (key !== undefined) throw new Error(`${path}.key is set, but ${path}.cert is not`);
    return {};
  }
  const chain = certificates(`${path}.cert`, cert);
  const pem = key === undefined ? chain : pemText(key);
  if (!PRIVATE_KEY.test(pem)) {
    if (key === undefined) throw new Error(`${path}.cert holds no private key, and ${path}.key is not set`);
    throw notPem(`${path}.key`, 'private key');
  }
  const plain = ENCRYPTED.test(pem) ? decryptKey(pem, passphrase, path) : pem;
  checkKeyType(chain, plain, path);
  return { cert: chain, key: plain };
}

/** OpenSSL has a slot for each type of key, so it notices a wrong key only if that has the certificate's type. */
function checkKeyType(chain: string, pem: string, path: string): void {
  const { X509Certificate, createPrivateKey } = process.getBuiltinModule('node:crypto');
  let wanted: string | undefined;
  let given: string | undefined;
  try {
    wanted = new X509Certificate(chain).publicKey.asymmetricKeyType;
    given = createPrivateKey(pem).asymmetricKeyType;
  } catch {
    // Let the TLS library decide. On Deno, it accepts PEM text with several blocks, which these two calls reject.
    return;
  }
  if (given !== wanted) throw new Error(`key mismatch: ${path}.cert needs a key of type ${wanted}, and not ${given}`);
}

function decryptKey(key: string, passphrase: string | undefined, path: string): string {
  if (passphrase === undefined) throw new Error(`the private key is encrypted, and ${path}.passphrase is not set`);
  const { createPrivateKey } = process.getBuiltinModule('node:crypto');
  try {
    return createPrivateKey({ key, passphrase }).export({ type: 'pkcs8', format: 'pem' }).toString();
  } catch (cause) {
    throw new Error(`${path}.passphrase does not decrypt the private key`, { cause });
  }
}

function certificates(name: string, data: string | Uint8Array): string {
  const pem = pemText(data);
  if (CERTIFICATE.test(pem)) return pem;
  throw notPem(name, 'certificate');
}

/** Returns one string for each list, because Node reads only the first list in a string. */
function revocationLists(data: string | Uint8Array): string[] {
  const lists = pemText(data).split(CRL_START).slice(1);
  if (lists.length === 0) throw notPem('tlsOptions.crl', 'revocation list');
  return lists.map((list) => CRL_START + list);
}

/** Tests `ciphers` separately, because OpenSSL's error does not name the option. */
function checkCiphers(ciphers: string): string {
  try {
    process.getBuiltinModule('node:tls').createSecureContext({ ciphers });
    return ciphers;
  } catch (cause) {
    throw new Error(`tlsOptions.ciphers gives no cipher that this host has: ${JSON.stringify(ciphers)}`, { cause });
  }
}

/** Files that were joined can have a byte-order mark in the middle, where it would hide a block from OpenSSL. */
function pemText(data: string | Uint8Array): string {
  if (typeof data === 'string') return data.replaceAll('\ufeff', '');
  return pemText(new TextDecoder(data[0] === 0xff && data[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(data));
}

function notPem(name: string, what: string): Error {
  return new Error(`${name} holds no PEM ${what}: it takes a PEM file's content, not its name, and not DER`);
}
