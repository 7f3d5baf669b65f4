import { runCommand } from '@anyevent/core';

/** A key and a self-signed certificate for loopback, in one PEM text, if openssl is there to make them. */
export async function makeCertificate(): Promise<Uint8Array | undefined> {
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=example -addext subjectAltName=IP:127.0.0.1';
  const made = await runCommand(['openssl', ...request.split(' ')]).catch(() => undefined);
  return made?.code === 0 ? made.stdout : undefined;
}
