import type { Cancel, Dialed, InetAddress, WsClientHooks, WsListenRequest } from '@anyevent/core/backend';
import type { WsReferences } from '../protocol.js';
import type { Job } from './job.js';
import { questioners, sharedOptions } from './tls.js';

type ClientRequest = Parameters<WsClientHooks['connect']>[0];
type Packed<Request> = Omit<Request, keyof WsReferences> & WsReferences;

/** The connections that no request has taken yet, by their ids. */
const waiting = new Map<number | undefined, Dialed>();

export function dialWebSocket(hooks: WsClientHooks, to: InetAddress, job: Job): Cancel {
  return hooks.dial?.(
    to,
    job.reply((dialed) => {
      waiting.set(job.id, dialed);
      job.setEndpoint({ close: () => waiting.delete(job.id) && dialed.close() });
      job.resolve(undefined);
    }),
  );
}

export function clientRequest<Request extends ClientRequest>({
  tlsOptions,
  questions,
  dialed,
  ...rest
}: Packed<Request>): Request {
  const connection = waiting.get(dialed);
  waiting.delete(dialed);
  return {
    ...rest,
    tlsOptions: sharedOptions.get(tlsOptions),
    checkPeer: questioners.get(questions)?.checkPeer,
    dialed: connection,
  } as unknown as Request;
}

export function serverRequest<Request extends Pick<WsListenRequest, 'tlsOptions' | 'liveTls'>>({
  tlsOptions,
  questions,
  ...rest
}: Packed<Request>): Request {
  return {
    ...rest,
    tlsOptions: sharedOptions.get(tlsOptions),
    liveTls: questioners.get(questions),
  } as unknown as Request;
}
