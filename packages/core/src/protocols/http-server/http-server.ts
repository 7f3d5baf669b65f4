import { bindInet, checkPort, checkTlsOptions, LiveOptions, suggestingShared } from '../../io/index.js';
import type { Future, Wait } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkBoolean,
  checkFunction,
  checkHonoured,
  checkName,
  checkNonNegative,
  checkOptions,
  currentBackend,
  hooksFor,
  type OptionChecks,
} from '../../runtime/index.js';
import { checkOrigins } from '../websocket/byte-streams.js';
import { messageSettings, SETTINGS } from '../websocket/settings.js';
import { RunningServer } from './running-server.js';
import type { HttpServer, HttpServerOptions, ServerReply, ServerRequest } from './types.js';

const OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  host: checkName,
  port: checkPort,
  shared: checkBoolean,
  tlsOptions: checkTlsOptions,
  timeout: checkNonNegative,
  maxBodySize: checkNonNegative,
  origins: checkOrigins,
  webSocket: (name, value) => checkOptions(name, value, SETTINGS),
};

/**
 * Serves HTTP/1.1 and WebSockets on one port. The handler returns each reply directly, as a promise or Future, or from
 * a generator.
 */
export function httpServer(
  options: HttpServerOptions,
  handler: (request: ServerRequest) => ServerReply | PromiseLike<ServerReply> | Generator<Wait, ServerReply, unknown>,
): Future<HttpServer> {
  checkOptions('options', options ?? null, OPTIONS);
  checkFunction('handler', handler);
  const { shared, tlsOptions, origins, timeout = 60_000, maxBodySize = 16 * 1024 * 1024 } = options;
  const webSocket = messageSettings(options.webSocket);
  const backend = currentBackend();
  const server = new RunningServer(backend.loop, { handler, secure: !!tlsOptions, maxBodySize, origins, webSocket });
  return server.bind('starting to listen', options.signal, (reply) => {
    const hooks = hooksFor(backend, 'http-server');
    checkHonoured(backend, hooks.listen, { shared });
    const liveTls = tlsOptions && new LiveOptions(backend, hooks.listen, tlsOptions, server);
    const how = { shared, tlsOptions: liveTls?.first, liveTls, timeout: timeout === Infinity ? 0 : timeout, webSocket };
    return bindInet(backend, options, reply, (at) =>
      hooks.listen({ ...at, ...how }, server.events, shared ? reply : suggestingShared(reply)),
    );
  });
}
