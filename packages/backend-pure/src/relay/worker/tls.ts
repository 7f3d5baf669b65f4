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
export const callbackProxies = new Map<number | undefined, LiveTls>();

export function storeOptions(options: TlsOptions, job: Job): Cancel {
  sharedOptions.set(job.id, options);
  return () => sharedOptions.delete(job.id);
}

export function createCallbackProxy(job: Job): void {
  const pending = new Map<number, Reply<TlsOptions | undefined>>();
  const cancelled = new AnyEventError('ECANCELED', 'the connection is no longer wanted');
  let last = 0;
  const callMainThread = (peer: TlsInfo | undefined, reply: Reply<unknown>): void => {
    if (callbackProxies.has(job.id)) {
      pending.set(++last, reply);
      job.report('invoke', { number: last, peer });
    } else {
      reply.reject(cancelled);
    }
  };
  callbackProxies.set(job.id, { current: (reply) => callMainThread(undefined, reply), checkPeer: callMainThread });
  job.setEndpoint({
    callbackResult({ number, tlsOptions, error }): void {
      const reply = pending.get(number);
      pending.delete(number);
      if (error) reply?.reject(unpackError(error));
      else reply?.resolve(sharedOptions.get(tlsOptions));
    },
    close(): void {
      callbackProxies.delete(job.id);
      for (const reply of pending.values()) reply.reject(cancelled);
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
