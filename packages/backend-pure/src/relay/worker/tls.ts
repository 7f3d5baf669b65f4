import type { TlsHooks, TlsOptions } from '@anyevent/core/backend';
import { packError } from '../packed-error.js';
import type { PackedTlsOptions } from '../protocol.js';
import type { Job } from './job.js';

/** The main thread cannot say when it drops an object, because finalizers do not run in a script that blocks. */
const MAX_REMEMBERED = 128;

/** The least recently used comes first. */
const remembered = new Map<number, TlsOptions>();

/** Gives the same object for each copy of the same one, so that its context is built once. */
function recall({ key, options }: PackedTlsOptions): TlsOptions {
  const own = remembered.get(key) ?? options;
  remembered.delete(key);
  remembered.set(key, own);
  if (remembered.size > MAX_REMEMBERED) remembered.delete(remembered.keys().next().value as number);
  return own;
}

export function withOwnTls<Request>(
  request: Request & { tlsOptions: PackedTlsOptions | undefined },
): Request & { tlsOptions: TlsOptions | undefined } {
  return { ...request, tlsOptions: request.tlsOptions && recall(request.tlsOptions) };
}

export function openTls(
  hooks: TlsHooks,
  request: { role: 'connect' | 'accept'; peerName: string | undefined; tlsOptions: PackedTlsOptions },
  job: Job,
): void {
  const session = hooks.open(
    { role: request.role, peerName: request.peerName, options: recall(request.tlsOptions) },
    {
      secure: (info) =>
        job.report('secure', {
          ...info,
          peerCertificate: info.peerCertificate && new Uint8Array(info.peerCertificate),
        }),
      cipherText: (bytes) => job.report('cipherText', bytes),
      plainText: (bytes) => job.report('data', bytes),
      closeNotify: () => job.report('end', undefined),
      decrypted: () => job.report('decrypted', undefined),
      encrypted: () => job.report('encrypted', undefined),
      // The main thread answers with `close`.
      failed: (error) => job.report('failed', packError(error)),
    },
  );
  job.become({
    decrypt: (bytes) => session.decrypt(bytes),
    encrypt: (bytes) => session.encrypt(bytes),
    shutdown: () => session.end(),
    close: () => session.destroy(),
  });
}
