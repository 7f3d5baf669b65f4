import {
  bindInet,
  checkListenAddress,
  checkTlsOptions,
  LISTEN_ADDRESS_OPTIONS,
  type ListenAddress,
  LiveOptions,
  suggestingShared,
} from '../../io/index.js';
import type { Address, Future, UnixAddress, Wait } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkFunction,
  checkHonoured,
  checkNonNegative,
  checkOptions,
  currentBackend,
  hooksFor,
  type OptionChecks,
} from '../../runtime/index.js';
import { checkOrigins } from '../websocket/byte-streams.js';
import { messageSettings, SETTINGS } from '../websocket/settings.js';
import { RunningServer } from './running-server.js';
import type { Handler, HttpServer, HttpServerOptions, ServerReply, ServerRequest } from './types.js';

const OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  ...LISTEN_ADDRESS_OPTIONS,
  tlsOptions: checkTlsOptions,
  timeout: checkNonNegative,
  maxBodySize: checkNonNegative,
  origins: checkOrigins,
  onError: checkFunction,
  webSocket: (name, value) => checkOptions(name, value, SETTINGS),
};

/** Serves HTTP/1.1 and WebSockets on a Unix socket. It replaces a stale socket file, and never a live socket or any other file. */
export function httpServer(
  options: Omit<HttpServerOptions, 'host' | 'port' | 'shared' | 'fd'> &
    UnixAddress & {
      /** The file's permissions, such as 0o660. By default the umask determines them. */
      mode?: number | undefined;
    },
  handler: (request: ServerRequest) => ServerReply | PromiseLike<ServerReply> | Generator<Wait, ServerReply, unknown>,
): Future<HttpServer<UnixAddress>>;
/**
 * Serves HTTP/1.1 and WebSockets on one port. The handler returns each reply directly, as a promise or Future, or from
 * a generator.
 */
export function httpServer(
  options: HttpServerOptions,
  handler: (request: ServerRequest) => ServerReply | PromiseLike<ServerReply> | Generator<Wait, ServerReply, unknown>,
): Future<HttpServer>;
export function httpServer(options: HttpServerOptions & ListenAddress, handler: Handler): Future<HttpServer<Address>> {
  checkOptions('options', options ?? null, OPTIONS);
  checkFunction('handler', handler);
  checkListenAddress(options);
  const {
    shared,
    path,
    mode,
    fd,
    tlsOptions,
    origins,
    onError,
    timeout = 60_000,
    maxBodySize = 16 * 1024 * 1024,
  } = options;
  const webSocket = messageSettings(options.webSocket);
  const backend = currentBackend();
  const settings = { handler, onError, secure: !!tlsOptions, maxBodySize, origins };
  const server = new RunningServer(backend.loop, settings, webSocket);
  return server.bind('starting to listen', options.signal, (reply) => {
    const hooks = hooksFor(backend, 'http-server');
    checkHonoured(backend, hooks.listen, { shared, path, mode: mode !== undefined, fd: fd !== undefined });
    const liveTls = tlsOptions && new LiveOptions(backend, hooks.listen, tlsOptions, server);
    const request = {
      shared,
      path,
      mode,
      fd,
      tlsOptions: liveTls?.first,
      liveTls,
      timeout: timeout === Infinity ? 0 : timeout,
      webSocket,
    };
    const bound = shared || path !== undefined ? reply : suggestingShared(reply);
    return bindInet(backend, options, reply, (at) => hooks.listen({ ...at, ...request }, server.events, bound));
  });
}
