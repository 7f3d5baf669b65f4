import { endedEarly } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type Cancel,
  type LiveTls,
  type Reply,
  type Stream,
  type TlsHooks,
  type TlsInfo,
  type TlsOptions,
} from '@anyevent/core/backend';
import { packError, unpackError } from '../packed-error.js';
import type { DirectTlsRequest, TlsSessionRequest } from '../protocol.js';
import type { Job } from './job.js';
import { StreamPump } from './stream-pump.js';

/** The copies of the main thread's options objects, by their ids. */
export const sharedOptions = new Map<number | undefined, TlsOptions>();

/** Proxies for the main thread's TLS callbacks, by id. */
export const questioners = new Map<number | undefined, LiveTls>();

export function storeOptions(options: TlsOptions, job: Job): Cancel {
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
  job.setEndpoint({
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

/** Starts direct TLS. The main thread sends no credit or output until it accepts the peer, so nothing waits here. */
export function secureStream(
  hooks: TlsHooks,
  { stream: id, tlsOptions, ...request }: DirectTlsRequest,
  job: Job,
): void {
  const { link } = job;
  job.finish();
  const { stream } = link.endpoints.get(id) as StreamPump;
  const failed = (error: unknown): void => link.send(id, 'failed', packError(error));
  const secured = hooks.open.direct?.(
    { ...request, stream, options: sharedOptions.get(tlsOptions) as TlsOptions },
    {
      secure(info, verdict): void {
        link.send(id, 'secure', info);
        verdict.resolve();
      },
      failed,
    },
  );
  // The hook refuses only a connection that has ended, on which no handshake could succeed.
  if (secured) link.endpoints.set(id, new DirectTlsPump(link, id, secured, stream));
  else failed(stream.writeError ?? endedEarly(stream.label));
}

class DirectTlsPump extends StreamPump {
  private readonly tcpStream: Stream;

  constructor(link: Job['link'], id: number, secured: Stream, tcpStream: Stream) {
    super(link, id, secured);
    this.tcpStream = tcpStream;
  }

  override shutdownBelow(): void {
    this.tcpStream.shutdown();
  }
}

export function openTls(hooks: TlsHooks, request: TlsSessionRequest, job: Job): void {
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
  job.setEndpoint({
    decrypt: (bytes) => session.decrypt(bytes),
    encrypt: (bytes) => session.encrypt(bytes),
    shutdown: () => session.end(),
    close: () => session.destroy(),
  });
}
