// The opening steps that `wsConnect` and `webSocket` share.
import {
  checkTlsHonoured,
  checkTlsOptions,
  createPeerCheck,
  DEFAULT_CONNECT_TIMEOUT,
  snapshotTlsOptions,
  unbracket,
} from '../../io/index.js';
import {
  type Backend,
  CANCELLABLE,
  type Cancel,
  type Cancellable,
  chain,
  checkArray,
  checkNonNegative,
  type Dialed,
  type Honours,
  type OperationSpec,
  type OptionChecks,
  type Reply,
  supports,
  type TlsOptions,
  type WsClientHooks,
  type WsConnectRequest,
  wrongType,
} from '../../runtime/index.js';
import { TOKEN } from '../http-syntax/fields.js';
import { raceDials } from './race-dials.js';

interface OpeningRequest {
  url: URL;
  protocols: string[];
  /** A snapshot of the user's options. */
  tlsOptions: TlsOptions | undefined;
}

interface ClientOptions extends Cancellable {
  protocols?: string[] | undefined;
  connectTimeout?: number | undefined;
  tlsOptions?: TlsOptions | undefined;
}

interface ClientHooks<Extra, Result> {
  connect: Honours<string> & ((request: WsConnectRequest & Extra, reply: Reply<Result>) => Cancel);
  dial?: WsClientHooks['dial'];
}

export function checkProtocols(name: string, value: unknown): void {
  checkArray(name, value, (itemName, item) => {
    if (typeof item !== 'string' || !TOKEN.test(item)) throw wrongType(itemName, 'an HTTP token', item);
  });
}

export const CLIENT_OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  protocols: checkProtocols,
  tlsOptions: checkTlsOptions,
  connectTimeout: checkNonNegative,
};

export function parseWebSocketUrl(url: unknown): URL {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol !== 'ws:' && parsed?.protocol !== 'wss:') throw wrongType('url', 'a ws: or wss: URL', url);
  parsed.hash = '';
  return parsed;
}

/** Returns the operation that times the opening, and the request for the backend. The options are already checked. */
export function planOpening(
  url: URL,
  options: ClientOptions,
): { spec: OperationSpec<unknown>; request: OpeningRequest } {
  const { signal, protocols, tlsOptions, connectTimeout: timeout = DEFAULT_CONNECT_TIMEOUT } = options;
  return {
    spec: { kind: 'connect', description: `connecting to ${url.origin}${url.pathname}`, signal, timeout },
    request: { url, protocols: [...new Set(protocols)], tlsOptions: tlsOptions && snapshotTlsOptions(tlsOptions) },
  };
}

/** Opens a WebSocket, and races the host's addresses if the hooks allow that. `extra` is added to the request. */
export function openWebSocket<Extra extends object, Result>(
  backend: Backend,
  hooks: ClientHooks<NoInfer<Extra>, Result>,
  { url, protocols, tlsOptions }: OpeningRequest,
  extra: Extra,
  reply: Reply<NoInfer<Result>>,
): Cancel {
  const secure = url.protocol === 'wss:';
  if (secure && tlsOptions) checkTlsHonoured(backend, hooks.connect, tlsOptions);
  let isActive = true;
  const checkPeer =
    secure &&
    tlsOptions?.checkPeer &&
    createPeerCheck(backend.loop, 'connect', () => (isActive ? tlsOptions : undefined));
  const request = { ...extra, url: url.href, protocols, tlsOptions, ...(checkPeer && { checkPeer }) };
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
    isActive = false;
    cancel?.();
  };
}
