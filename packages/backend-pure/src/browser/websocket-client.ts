import {
  AnyEventError,
  type Cancel,
  type Loop,
  type Reply,
  type WsClientHooks,
  type WsMessageHooks,
} from '@anyevent/core/backend';
import { WebSocketLink } from './websocket-link.js';
import { WebSocketStream } from './websocket-stream.js';

type Request = Parameters<WsClientHooks['connect']>[0];

/** The `ws-client` and `ws-messages` capabilities, over the host's WebSocket. */
export class WebSocketClient {
  readonly streams: WsClientHooks;
  readonly messages: WsMessageHooks;
  private readonly sockets = new Set<WebSocket>();

  constructor(loop: Loop) {
    this.streams = {
      connect: (request, reply) => this.open(request, reply, (socket) => new WebSocketStream(loop, socket)),
    };
    this.messages = {
      connect: (request, reply) => {
        if (Object.keys(request.headers).length > 0) throw unsupported('headers', 'set those of a WebSocket');
        if (request.settings.heartbeat > 0) throw unsupported('heartbeat', 'send a ping');
        return this.open(request, reply, (socket) => new WebSocketLink(socket));
      },
    };
  }

  /** Whether a socket is connecting or open. */
  get inUse(): boolean {
    return [...this.sockets].some((socket) => socket.readyState <= WebSocket.OPEN);
  }

  private open<T>({ url, protocols, tlsOptions }: Request, reply: Reply<T>, adopt: (socket: WebSocket) => T): Cancel {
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
      reply.resolve(adopt(socket));
    });
    return () => socket.close();
  }
}

function unsupported(option: string, action: string): AnyEventError {
  return new AnyEventError(
    'ENOTSUP',
    `the option '${option}' cannot be applied in a browser, where a page cannot ${action}`,
  );
}
