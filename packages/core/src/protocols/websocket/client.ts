import type { Cancellable, Future, TlsOptions, WebSocketSettings } from '../../runtime/index.js';
import { checkOptions, currentBackend, hooksFor, Operation, type OptionChecks, show } from '../../runtime/index.js';
import { checkField, checkFieldRecord } from '../http-syntax/fields.js';
import { WebSocketConnection } from './connection.js';
import { type MessageSocket, OpenSocket } from './message-socket.js';
import { CLIENT_OPTIONS, openWebSocket, parseWebSocketUrl, planOpening } from './open.js';
import { messageSettings, SETTINGS } from './settings.js';

const RESERVED = /^(?:connection|upgrade|content-length|transfer-encoding|sec-websocket-.*)$/i;

function checkHeaders(name: string, headers: unknown): void {
  checkFieldRecord(name, headers);
  for (const [field, value] of Object.entries(headers)) {
    checkField(field, value);
    if (RESERVED.test(field)) throw new TypeError(`${name} cannot have ${show(field)}, which the handshake sets`);
  }
}

const OPTIONS: OptionChecks = { ...CLIENT_OPTIONS, ...SETTINGS, headers: checkHeaders };

/** Opens a WebSocket that keeps message boundaries. `signal` and `connectTimeout` apply only to the opening. */
export function webSocket(
  url: string | URL,
  options: WebSocketSettings &
    Cancellable & {
      /** The subprotocols to offer, in order of preference. */
      protocols?: string[] | undefined;
      /** Further header fields for the opening request. A browser cannot send any. */
      headers?: Record<string, string> | undefined;
      /** The TLS settings for a wss URL. */
      tlsOptions?: TlsOptions | undefined;
      /** The time limit in ms for the whole opening, name resolution included. The default is 30,000. */
      connectTimeout?: number | undefined;
    } = {},
): Future<MessageSocket> {
  const parsed = parseWebSocketUrl(url instanceof URL ? url.href : url);
  checkOptions('options', options, OPTIONS);
  const { spec, request } = planOpening(parsed, options);
  const extra = { headers: { ...options.headers }, settings: messageSettings(options) };
  const backend = currentBackend();
  const { loop } = backend;
  return new Operation<MessageSocket>(loop, { ...spec, discard: (socket) => socket.destroy() }, (reply) =>
    openWebSocket(backend, hooksFor(backend, 'ws-messages'), request, extra, {
      resolve: (link) => reply.resolve(new OpenSocket(new WebSocketConnection(loop, link, extra.settings))),
      reject: (error) => reply.reject(error),
    }),
  ).future;
}
