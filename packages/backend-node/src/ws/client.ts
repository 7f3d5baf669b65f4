import { connect, type Socket } from 'node:net';
import {
  AnyEventError,
  type Cancel,
  type Loop,
  type TlsOptions,
  toAnyEventError,
  type WsClientHooks,
} from '@anyevent/core/backend';
import { clientSettings } from '../tls/settings.js';
import { SETTINGS, type WebSocket, wsLibrary } from './library.js';
import { WebSocketStream } from './websocket-stream.js';

const DEFAULT_TLS: TlsOptions = {};

export function wsClientHooks(loop: Loop): WsClientHooks {
  return {
    connect({ url, protocols, tlsOptions = DEFAULT_TLS }, reply): Cancel {
      const { WebSocket } = wsLibrary();
      const failed = (error: unknown): void => reply.reject(connectionError(url, error as Error));
      try {
        const socket = dial(new URL(url), tlsOptions).on('error', failed).unref();
        const webSocket = new WebSocket(url, protocols, { ...SETTINGS, createConnection: () => socket }) as WebSocket;
        webSocket.on('error', failed).on('unexpected-response', (_request, { statusCode }) => {
          failed(new Error(`the server answered with HTTP status ${statusCode}, not 101`));
          webSocket.terminate();
        });
        webSocket.once('open', () => {
          socket.off('error', failed);
          reply.resolve(new WebSocketStream(loop, webSocket.off('error', failed), socket));
        });
        return () => webSocket.terminate();
      } catch (error) {
        failed(error);
        return undefined;
      }
    },
  };
}

function dial(url: URL, tlsOptions: TlsOptions): Socket {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (url.protocol === 'ws:') return connect({ host, port: Number(url.port || 80) });
  const tls = process.getBuiltinModule('node:tls');
  const peerName = tlsOptions.peerName ?? host;
  return tls.connect({
    ...clientSettings(tlsOptions, peerName),
    host,
    port: Number(url.port || 443),
    checkServerIdentity: (_host, certificate) => tls.checkServerIdentity(peerName, certificate),
  });
}

/** The system's errors keep their codes. Those of TLS, HTTP and `ws` are all EPROTO. */
function connectionError(url: string, error: Error): AnyEventError {
  // With several addresses to try, Node gathers the attempts in an error that has no message.
  const cause: Error & { reason?: string } = error instanceof AggregateError ? error.errors.at(-1) : error;
  const message = `cannot open a WebSocket to ${new URL(url).host}: ${cause.reason ?? cause.message}`;
  return new AnyEventError(toAnyEventError(cause, 'EPROTO').code, message, { cause });
}
