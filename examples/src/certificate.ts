import { runCommand } from '@anyevent/core';

/** Returns a key and a self-signed loopback certificate in one PEM text, or undefined if openssl is missing. */
export async function makeCertificate(): Promise<Uint8Array | undefined> {
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=example -addext subjectAltName=IP:127.0.0.1';
  const made = await runCommand(['openssl', ...request.split(' ')]).catch(() => undefined);
  return made?.code === 0 ? made.stdout : undefined;
}
