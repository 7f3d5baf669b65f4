import type { Socket } from 'node:net';
import {
  AnyEventError,
  type Cancel,
  type Dialed,
  type MessageLink,
  type Reply,
  type TlsOptions,
  toAnyEventError,
  type WsMessageHooks,
} from '@anyevent/core/backend';
import type { ClientOptions } from 'ws';
import { HONOURS } from '../honours.js';
import { nodeNet } from '../host/builtins.js';
import { realTimers } from '../host/timers.js';
import { connectTls } from '../tls/connect.js';
import { messageOptions, type WebSocket, wsLibrary } from './library.js';
import { WebSocketLink } from './websocket-link.js';

type ConnectRequest = Parameters<WsMessageHooks['connect']>[0];

interface DialedSocket extends Dialed {
  socket: Socket;
}

const DEFAULT_TLS: TlsOptions = {};

export const wsMessageHooks: WsMessageHooks = { connect, dial };
wsMessageHooks.connect.honours = HONOURS.wsConnect;

function dial(to: { host: string; port: number }, reply: Reply<DialedSocket>): () => void {
  const socket = nodeNet().createConnection(to).unref();
  const dialed: DialedSocket = { socket, close: () => socket.destroy() };
  const failed = (error: Error): void => reply.reject(error);
  // The second listener stays, so that a later error is not thrown. `connect` reads that error from `errored`.
  socket.on('error', failed).on('error', () => {});
  socket.once('connect', () => {
    socket.off('error', failed);
    reply.resolve(dialed);
  });
  return dialed.close;
}

/** Connects unless core has dialed already, runs the TLS handshake and `checkPeer`, and sends the opening request. */
function connect(request: ConnectRequest, reply: Reply<MessageLink>): Cancel {
  const url = new URL(request.url);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const isSecure = url.protocol === 'wss:';
  let isSettled = false;
  let disconnect = (): void => request.dialed?.close();
  const cancel = (): void => {
    isSettled = true;
    disconnect();
  };
  const failed = (error: unknown, code?: string, response?: object): void => {
    if (isSettled) return;
    cancel();
    reply.reject(Object.assign(connectionError(url, error, code), response));
  };
  const step =
    <Args extends unknown[]>(action: (...args: Args) => void) =>
    (...args: Args): void => {
      try {
        if (!isSettled) action(...args);
      } catch (error) {
        failed(error);
      }
    };

  const upgrade = step((socket: Socket) => {
    const { WebSocket } = wsLibrary();
    const webSocket = new WebSocket(url, request.protocols, {
      ...messageOptions(request.settings),
      headers: request.headers,
      createConnection: () => socket,
      ...(isSecure && asIfConnecting(socket)),
    });
    webSocket.on('error', failed).on('unexpected-response', (_request, { statusCode: status, headers }) => {
      failed(new Error(`the server answered with HTTP status ${status}, not 101`), 'EPROTO', { status, headers });
    });
    webSocket.once('open', () => {
      isSettled = true;
      reply.resolve(new WebSocketLink(webSocket as WebSocket, socket, request.settings));
    });
    disconnect = () => webSocket.terminate();
  });
  const connected = step(({ socket }: DialedSocket) => {
    const closed = (): void => failed(new AnyEventError('ECONNRESET', 'the server closed the connection'));
    if (socket.destroyed) return socket.errored ? failed(socket.errored) : closed();
    // An error that accompanies the close is more specific, so the close is reported later.
    socket.on('error', failed).on('close', () => realTimers.soon(closed));
    if (!isSecure) return upgrade(socket);
    const { tlsOptions = DEFAULT_TLS, checkPeer } = request;
    connectTls(socket, tlsOptions, tlsOptions.peerName ?? host, {
      failed,
      secure: step((secure, info) => {
        if (!checkPeer) upgrade(secure);
        else checkPeer(info, { resolve: () => upgrade(secure), reject: (reason) => failed(reason, 'EPROTO') });
      }),
    });
  });

  if (request.dialed) connected(request.dialed as DialedSocket);
  else
    disconnect = dial(
      { host, port: Number(url.port || (isSecure ? 443 : 80)) },
      { resolve: connected, reject: failed },
    );
  return cancel;
}

/**
 * Node 26 refuses to send a request on an open socket that has unread bytes, such as TLS session tickets.
 * Node does not check a socket that is still connecting, so the socket claims to be until the request has taken it.
 */
function asIfConnecting(socket: Socket): ClientOptions {
  return {
    finishRequest(request): void {
      Reflect.set(socket, 'connecting', true);
      request.once('socket', () => Reflect.set(socket, 'connecting', false)).end();
    },
  };
}

/** System errors keep their codes. Errors of TLS, HTTP and `ws` become EPROTO. */
function connectionError(url: URL, error: unknown, code: string | undefined): AnyEventError {
  // With several addresses to try, Node gathers the attempts in an error that has no message.
  const cause = error instanceof AggregateError ? error.errors.at(-1) : error;
  const failure = toAnyEventError(cause, 'EPROTO');
  const message = `cannot open a WebSocket to ${url.host}: ${cause?.reason ?? failure.message}`;
  return new AnyEventError(code ?? failure.code, message, { cause });
}
