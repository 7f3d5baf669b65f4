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
      job.become({ close: () => waiting.delete(job.id) && dialed.close() });
      job.resolve(undefined);
    }),
  );
}

export function clientRequest({ tlsOptions, questions, dialed, ...rest }: Packed<ClientRequest>): ClientRequest {
  const connection = waiting.get(dialed);
  waiting.delete(dialed);
  return {
    ...rest,
    tlsOptions: sharedOptions.get(tlsOptions),
    checkPeer: questioners.get(questions)?.checkPeer,
    dialed: connection,
  };
}

export function serverRequest({ tlsOptions, questions, ...rest }: Packed<WsListenRequest>): WsListenRequest {
  return { ...rest, tlsOptions: sharedOptions.get(tlsOptions), liveTls: questioners.get(questions) };
}
