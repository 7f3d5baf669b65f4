import type { TemplatedApp } from 'uWebSockets.js';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TlsOptions } from '@anyevent/core/backend';
import type { Uws } from '../library.js';

/** Returns a uWS app with these TLS options, or undefined if uWS cannot honour them all. */
export function createApp(uws: Uws, tlsOptions: TlsOptions | undefined): TemplatedApp | undefined {
  if (!tlsOptions) return uws.App();
  const { cert, key = cert, passphrase } = tlsOptions;
  if (!cert || !key || needsNode(tlsOptions)) return undefined;
  try {
    const pems = [pemText(cert), pemText(key)] as const;
    if (!keyMatches(...pems, passphrase)) return undefined;
    return withFiles(pems, ([certFile, keyFile]) =>
      uws.SSLApp({
        cert_file_name: certFile as string,
        key_file_name: keyFile as string,
        ...(passphrase !== undefined && { passphrase }),
      }),
    );
  } catch {
    // uWS does not say what was wrong. Node is tried next, and names the cause.
    return undefined;
  }
}

/** Whether uWS lacks one of the options. Its `ssl_ciphers` covers only TLS 1.2, and it reports nothing about a handshake. */
export function needsNode({ verify, alpn, minVersion, identities, ciphers, crl, checkPeer }: TlsOptions): boolean {
  const isSet = [identities, ciphers, crl, checkPeer].some((option) => option !== undefined);
  return isSet || verify === true || (alpn?.length ?? 0) > 0 || minVersion === 'TLSv1.3';
}

/** uWS accepts a key whose type differs from the certificate's, and then fails every handshake. */
function keyMatches(cert: string, key: string, passphrase: string | undefined): boolean {
  const { X509Certificate, createPrivateKey } = process.getBuiltinModule('node:crypto');
  return new X509Certificate(cert).checkPrivateKey(createPrivateKey({ key, passphrase: passphrase ?? '' }));
}

/** A byte-order mark would hide the PEM block that follows it. */
function pemText(pem: string | Uint8Array): string {
  return Buffer.from(pem).toString().replaceAll('\ufeff', '');
}

/** uWS reads PEM from files only. The files are private to the user, and are removed after the call. */
function withFiles<T>(pems: readonly string[], use: (paths: string[]) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-uws-'));
  try {
    const paths = pems.map((pem, index) => {
      const path = join(folder, `${index}.pem`);
      writeFileSync(path, pem, { mode: 0o600 });
      return path;
    });
    return use(paths);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
