import { certificateBody, der, pem, signedCertificate } from './x509.js';

/** A self-signed certificate, which is its own `ca`, and its key. */
export interface Identity {
  cert: string;
  key: string;
  der: Uint8Array;
}

export async function certificate(...names: [string, ...string[]]): Promise<Identity> {
  const { subtle } = crypto;
  const { publicKey, privateKey } = await subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, [
    'sign',
    'verify',
  ]);
  const body = certificateBody(names, new Uint8Array(await subtle.exportKey('spki', publicKey)));
  // WebCrypto gives the signature's two numbers side by side.
  const numbers = new Uint8Array(await subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, privateKey, body));
  const signed = signedCertificate(body, der(0x30, integer(numbers.subarray(0, 32)), integer(numbers.subarray(32))));
  const key = pem('PRIVATE KEY', new Uint8Array(await subtle.exportKey('pkcs8', privateKey)));
  return { cert: pem('CERTIFICATE', signed), key, der: signed };
}

function integer(bytes: Uint8Array): Uint8Array {
  const digits = bytes.subarray(bytes.findIndex((byte) => byte > 0));
  return der(0x02, (digits[0] as number) < 128 ? [] : [0], digits);
}
