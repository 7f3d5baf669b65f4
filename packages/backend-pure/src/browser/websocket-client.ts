import { AnyEventError, type Cancel, type MessageLink, type Reply, type WsMessageHooks } from '@anyevent/core/backend';
import { WebSocketLink } from './websocket-link.js';

type ConnectRequest = Parameters<WsMessageHooks['connect']>[0];

/** The `ws-messages` capability, on the browser's WebSocket. */
export class WebSocketClient implements WsMessageHooks {
  private readonly sockets = new Set<WebSocket>();

  /** Whether a socket is connecting or open. */
  get inUse(): boolean {
    return [...this.sockets].some((socket) => socket.readyState <= WebSocket.OPEN);
  }

  readonly connect = (
    { url, protocols, tlsOptions, headers, settings }: ConnectRequest,
    reply: Reply<MessageLink>,
  ): Cancel => {
    if (Object.keys(headers).length > 0) throw unsupported('headers', 'set those of a WebSocket');
    if (settings.heartbeat > 0) throw unsupported('heartbeat', 'send a ping');
    if (tlsOptions && Object.values(tlsOptions).some((value) => value !== undefined)) {
      throw new AnyEventError('ENOTSUP', 'tlsOptions cannot be applied in a browser, which makes its own TLS checks');
    }
    const socket = new WebSocket(url, protocols);
    const refused = (): void => {
      reply.reject(new AnyEventError('ECONNREFUSED', `cannot connect to ${url}; a browser does not tell a page why`));
    };
    this.sockets.add(socket);
    socket.addEventListener('close', () => this.sockets.delete(socket));
    socket.addEventListener('close', refused);
    socket.addEventListener('open', () => {
      socket.removeEventListener('close', refused);
      reply.resolve(new WebSocketLink(socket));
    });
    return () => socket.close();
  };
}

function unsupported(option: string, action: string): AnyEventError {
  return new AnyEventError(
    'ENOTSUP',
    `the option '${option}' cannot be applied in a browser, where a page cannot ${action}`,
  );
}
