import {
  bindInet,
  checkPort,
  checkTlsOptions,
  LiveOptions,
  type Server,
  StreamServer,
  unbracket,
} from '../../io/index.js';
import type { ByteStream, Cancellable, Future, InetAddress, Stream, TlsOptions } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkArray,
  checkFunction,
  checkName,
  checkOptions,
  currentBackend,
  hooksFor,
  Operation,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';
import { CLIENT_OPTIONS, checkProtocols, openWebSocket, parseWebSocketUrl, planOpening } from './open.js';

export function checkOrigins(name: string, value: unknown): void {
  if (value !== '*') checkArray(name, value, checkName);
}

const SERVER: OptionChecks = {
  ...CANCELLABLE,
  protocols: checkProtocols,
  tlsOptions: checkTlsOptions,
  host: checkName,
  port: checkPort,
  pathname(name, value): void {
    if (typeof value !== 'string' || !value.startsWith('/'))
      throw wrongType(name, "a path that starts with '/'", value);
  },
  origins: checkOrigins,
};

/** Opens a WebSocket as a byte stream. Message boundaries are not kept, and there is no half-close. */
export function wsConnect(
  url: string,
  options: Cancellable & {
    /** The subprotocols to offer, in order of preference. */
    protocols?: string[] | undefined;
    /** The time limit in ms for the whole opening, name resolution included. The default is 30,000. */
    connectTimeout?: number | undefined;
    /** The TLS settings for a wss URL. */
    tlsOptions?: TlsOptions | undefined;
  } = {},
): Future<ByteStream> {
  const parsed = parseWebSocketUrl(url);
  checkOptions('options', options, CLIENT_OPTIONS);
  const { spec, request } = planOpening(parsed, options);
  const backend = currentBackend();
  return new Operation<Stream>(backend.loop, { ...spec, discard: (stream) => stream.close() }, (reply) =>
    openWebSocket(
      backend,
      hooksFor(backend, 'ws-client'),
      request,
      {},
      {
        resolve(stream): void {
          stream.hostName = unbracket(parsed.hostname);
          reply.resolve(stream);
        },
        reject: (error) => reply.reject(error),
      },
    ),
  ).future as Future<ByteStream>;
}

/** Encodes a path as a client does: '/café' becomes '/caf%C3%A9'. */
function encodePath(pathname: string): string {
  return Object.assign(new URL('ws://host'), { pathname }).pathname;
}

/** Accepts WebSocket connections as byte streams. By default it refuses an `Origin` whose host differs from `Host`. */
export function wsServer(
  options: Cancellable & {
    /** Default 127.0.0.1. */
    host?: string | undefined;
    /** Default 0: any free port. */
    port?: number | undefined;
    /** The only path to serve. By default all paths are served. */
    pathname?: string | undefined;
    /** The subprotocols that the server supports, best first. */
    protocols?: string[] | undefined;
    /** The origins to accept, such as 'https://example.org', in place of the default rule. */
    origins?: string[] | '*' | undefined;
    /** Serves wss with these settings. */
    tlsOptions?: TlsOptions | undefined;
  },
  onAccept: (stream: ByteStream) => unknown,
): Future<Server> {
  checkOptions('options', options ?? null, SERVER);
  checkFunction('onAccept', onAccept);
  const { protocols, origins } = options;
  const pathname = options.pathname && encodePath(options.pathname);
  const backend = currentBackend();
  const server = new StreamServer<InetAddress>(backend.loop, onAccept);
  return server.bind('starting to listen', options.signal, (reply) => {
    const hooks = hooksFor(backend, 'ws-server');
    const live = options.tlsOptions && new LiveOptions(backend, hooks.listen, options.tlsOptions, server);
    const rules = { pathname, protocols, origins, tlsOptions: live?.first };
    const liveTls = live && hooks.listen.honours?.includes('liveTls') ? { liveTls: live } : {};
    const accept = (stream: Stream): void => {
      // A backend that does not follow the options would accept a client despite a restriction that was set later.
      if (live) live.current({ resolve: () => server.accept(stream), reject: () => stream.close() });
      else server.accept(stream);
    };
    return bindInet(backend, options, reply, (at) => hooks.listen({ ...at, ...rules, ...liveTls }, accept, reply));
  });
}
