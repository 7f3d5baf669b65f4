import {
  AnyEventError,
  type Cancel,
  type Loop,
  type Reply,
  type Stream,
  type WsClientHooks,
} from '@anyevent/core/backend';
import { WebSocketStream } from './websocket-stream.js';

/** The `ws-client` capability, over the host's WebSocket. */
export class WebSocketClient implements WsClientHooks {
  private readonly loop: Loop;
  private readonly sockets = new Set<WebSocket>();

  constructor(loop: Loop) {
    this.loop = loop;
  }

  /** Whether a socket is connecting or open. */
  get inUse(): boolean {
    return [...this.sockets].some((socket) => socket.readyState <= WebSocket.OPEN);
  }

  connect({ url, protocols, tlsOptions }: Parameters<WsClientHooks['connect']>[0], reply: Reply<Stream>): Cancel {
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
      reply.resolve(new WebSocketStream(this.loop, socket));
    });
    return () => socket.close();
  }
}
