import { certificateBody, der, pem, revocationListBody, signedCertificate } from './x509.js';

/** A certificate and its key. One from `certificate` is self-signed, so it is its own `ca`. */
export interface Identity {
  cert: string;
  key: string;
  der: Uint8Array;
  /** Issues a certificate signed by this one. */
  issue(...names: Names): Promise<Identity>;
  /** Returns a PEM revocation list with these certificates on it. */
  revoke(...revoked: Uint8Array[]): Promise<string>;
}

type Names = [string, ...string[]];
type Sign = (part: Uint8Array<ArrayBuffer>) => Promise<Uint8Array>;

export function certificate(...names: Names): Promise<Identity> {
  return create(names, undefined);
}

async function create(names: Names, issuer: { name: string; sign: Sign } | undefined): Promise<Identity> {
  const { subtle } = crypto;
  const algorithm = { name: 'ECDSA', namedCurve: 'P-256' };
  const { publicKey, privateKey } = await subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const spki = new Uint8Array(await subtle.exportKey('spki', publicKey));
  const body = certificateBody(names, spki, { issuer: issuer?.name });
  const sign: Sign = async (part) => {
    // WebCrypto returns the signature as two concatenated numbers.
    const numbers = new Uint8Array(await subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, privateKey, part));
    return signedCertificate(part, der(0x30, integer(numbers.subarray(0, 32)), integer(numbers.subarray(32))));
  };
  const signed = await (issuer?.sign ?? sign)(body);
  return {
    cert: pem('CERTIFICATE', signed),
    key: pem('PRIVATE KEY', new Uint8Array(await subtle.exportKey('pkcs8', privateKey))),
    der: signed,
    issue: (...others) => create(others, { name: names[0], sign }),
    revoke: async (...revoked) => pem('X509 CRL', await sign(revocationListBody(names[0], revoked))),
  };
}

function integer(bytes: Uint8Array): Uint8Array {
  const digits = bytes.subarray(bytes.findIndex((byte) => byte > 0));
  return der(0x02, (digits[0] as number) < 128 ? [] : [0], digits);
}
