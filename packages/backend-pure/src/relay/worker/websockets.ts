import { wsLinkServerHooks } from '@anyevent/backend-node/internal';
import type {
  Cancel,
  Dialed,
  InetAddress,
  MessageLink,
  WsLinkServerHooks,
  WsListenRequest,
  WsMessageHooks,
} from '@anyevent/core/backend';
import type { WsReferences } from '../protocol.js';
import type { Job } from './job.js';
import { MessagePump } from './message-pump.js';
import { acceptConnections } from './sockets.js';
import { callbackProxies, sharedOptions } from './tls.js';

type ClientRequest = Parameters<WsMessageHooks['connect']>[0];
type Packed<Request> = Omit<Request, keyof WsReferences> & WsReferences;

/** The connections that no request has taken yet, by their ids. */
const waiting = new Map<number | undefined, Dialed>();

export function dialWebSocket(hooks: WsMessageHooks, to: InetAddress, job: Job): Cancel {
  return hooks.dial?.(
    to,
    job.reply((dialed) => {
      waiting.set(job.id, dialed);
      job.setEndpoint({ close: () => waiting.delete(job.id) && dialed.close() });
      job.resolve(undefined);
    }),
  );
}

export function connectWebSocket(
  hooks: WsMessageHooks,
  { tlsOptions, tlsCallbacks, dialed, ...rest }: Packed<ClientRequest>,
  job: Job,
): Cancel {
  const connection = waiting.get(dialed);
  waiting.delete(dialed);
  const request = {
    ...rest,
    tlsOptions: sharedOptions.get(tlsOptions),
    checkPeer: callbackProxies.get(tlsCallbacks)?.checkPeer,
    dialed: connection,
  };
  return hooks.connect(
    request,
    job.reply((link) => job.resolve(new MessagePump(job.link, link, job.id).info)),
  );
}

export function listenWebSocket(request: Packed<Parameters<WsLinkServerHooks['listen']>[0]>, job: Job): Cancel {
  return acceptConnections<MessageLink>(
    job,
    (accept, reply) => wsLinkServerHooks().listen(serverRequest(request), accept, reply),
    { share: (link) => new MessagePump(job.link, link).info, refuse: (link) => link.destroy() },
  );
}

export function serverRequest<Request extends Pick<WsListenRequest, 'tlsOptions' | 'liveTls'>>({
  tlsOptions,
  tlsCallbacks,
  ...rest
}: Packed<Request>): Request {
  return {
    ...rest,
    tlsOptions: sharedOptions.get(tlsOptions),
    liveTls: callbackProxies.get(tlsCallbacks),
  } as unknown as Request;
}
