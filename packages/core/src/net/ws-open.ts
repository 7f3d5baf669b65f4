import { unbracket } from '../address/host-port.js';
import { type Backend, hooksFor, supports } from '../contract/backend.js';
import type { Dialed } from '../contract/network.js';
import type { Cancel, Reply } from '../contract/reply.js';
import type { TlsOptions } from '../contract/tls.js';
import { chain } from '../future/chain.js';
import type { Stream } from '../streams/stream.js';
import { checkTlsHonoured } from '../tls/options.js';
import { createPeerCheck } from '../tls/peer-check.js';
import { raceDials } from './ws-race.js';

interface Request {
  url: URL;
  protocols: string[];
  /** A snapshot. */
  tlsOptions: TlsOptions | undefined;
}

/** Has the backend open a WebSocket, with as much help from core as its hooks can take. The caller times it. */
export function openWebSocket(backend: Backend, { url, protocols, tlsOptions }: Request, reply: Reply<Stream>): Cancel {
  const hooks = hooksFor(backend, 'ws-client');
  const secure = url.protocol === 'wss:';
  if (secure && tlsOptions) checkTlsHonoured(backend, hooks.connect, tlsOptions);
  let wanted = true;
  const checkPeer =
    secure &&
    tlsOptions?.checkPeer &&
    createPeerCheck(backend.loop, 'connect', () => (wanted ? tlsOptions : undefined));
  const request = { url: url.href, protocols, tlsOptions, ...(checkPeer && { checkPeer }) };
  const to = { host: unbracket(url.hostname), port: Number(url.port || (secure ? 443 : 80)) };
  const dial = hooks.connect.honours?.includes('dialed') && supports(backend, 'dns') && hooks.dial?.bind(hooks);
  const cancel = dial
    ? chain<Dialed>(
        reply,
        (won) => raceDials(backend, to, dial, won),
        (dialed) => hooks.connect({ ...request, dialed }, reply),
      )
    : hooks.connect(request, reply);
  return () => {
    wanted = false;
    cancel?.();
  };
}
