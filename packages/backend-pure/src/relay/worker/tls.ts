import {
  AnyEventError,
  type Cancel,
  type LiveTls,
  type Reply,
  type TlsHooks,
  type TlsInfo,
  type TlsOptions,
} from '@anyevent/core/backend';
import { packError, unpackError } from '../packed-error.js';
import type { Job } from './job.js';

/** The copies of the main thread's options objects, by their ids. */
export const sharedOptions = new Map<number | undefined, TlsOptions>();

/** The ways to ask the main thread about a WebSocket's TLS, by their ids. */
export const questioners = new Map<number | undefined, LiveTls>();

export function keepOptions(options: TlsOptions, job: Job): Cancel {
  sharedOptions.set(job.id, options);
  return () => sharedOptions.delete(job.id);
}

export function startQuestions(job: Job): void {
  const unanswered = new Map<number, Reply<TlsOptions | undefined>>();
  const withdrawn = new AnyEventError('ECANCELED', 'the connection is no longer wanted');
  let last = 0;
  const ask = (peer: TlsInfo | undefined, reply: Reply<unknown>): void => {
    if (questioners.has(job.id)) {
      unanswered.set(++last, reply);
      job.report('question', { number: last, peer });
    } else {
      reply.reject(withdrawn);
    }
  };
  questioners.set(job.id, { current: (reply) => ask(undefined, reply), checkPeer: ask });
  job.become({
    answer({ number, tlsOptions, error }): void {
      const reply = unanswered.get(number);
      unanswered.delete(number);
      if (error) reply?.reject(unpackError(error));
      else reply?.resolve(sharedOptions.get(tlsOptions));
    },
    close(): void {
      questioners.delete(job.id);
      for (const reply of unanswered.values()) reply.reject(withdrawn);
    },
  });
}

export function openTls(
  hooks: TlsHooks,
  request: { role: 'connect' | 'accept'; peerName: string | undefined; tlsOptions: number },
  job: Job,
): void {
  const session = hooks.open(
    { role: request.role, peerName: request.peerName, options: sharedOptions.get(request.tlsOptions) as TlsOptions },
    {
      secure: (info) => job.report('secure', info),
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
