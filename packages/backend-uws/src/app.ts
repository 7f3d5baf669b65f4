import type { TemplatedApp } from 'uWebSockets.js';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TlsOptions } from '@anyevent/core/backend';
import type { Uws } from './library.js';

/** A uWS app with these TLS options, or undefined if uWS cannot honour them all. */
export function createApp(uws: Uws, tlsOptions: TlsOptions | undefined): TemplatedApp | undefined {
  if (!tlsOptions) return uws.App();
  const { cert, key = cert, passphrase, verify, alpn, minVersion } = tlsOptions;
  if (!cert || !key || verify || alpn?.length || minVersion === 'TLSv1.3') return undefined;
  try {
    return withFiles([cert, key], ([certFile, keyFile]) =>
      uws.SSLApp({
        cert_file_name: certFile as string,
        key_file_name: keyFile as string,
        ...(passphrase !== undefined && { passphrase }),
      }),
    );
  } catch {
    return undefined; // uWS does not say what was wrong
  }
}

/** uWS reads PEM from files only. These are private to the user, and last no longer than the call. */
function withFiles<T>(pems: (string | Uint8Array)[], use: (paths: string[]) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-uws-'));
  try {
    const paths = pems.map((pem, index) => {
      const path = join(folder, `${index}.pem`);
      // A byte-order mark would hide the block behind it.
      writeFileSync(path, Buffer.from(pem).toString().replaceAll('\ufeff', ''), { mode: 0o600 });
      return path;
    });
    return use(paths);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
