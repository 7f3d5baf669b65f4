import type { TemplatedApp, us_listen_socket, WebSocketBehavior } from 'uWebSockets.js';
import {
  type Cancel,
  type InetAddress,
  type Listener,
  type Loop,
  log,
  type Stream,
  type WsListenRequest,
  type WsServerHooks,
} from '@anyevent/core/backend';
import { createApp } from './app.js';
import type { Uws } from './library.js';
import { demandUpgrade, upgrade } from './upgrade.js';
import { MAX_UNREAD, UwsStream } from './uws-stream.js';

/**
 * uWS drops what is sent over this limit. A stream stops as soon as uWS has to buffer, so only the pongs for a peer that
 * pings and never reads can reach it.
 */
const MAX_BACKPRESSURE = 1024 * 1024;

/** The overload with a host and options exists, but is not declared. */
type Listen = (host: string, port: number, options: number, done: (socket: us_listen_socket | false) => void) => void;

/**
 * `wsServer` on uWS. What uWS cannot do goes to `node`, which either can (client certificates, say) or names the cause:
 * uWS has no errno for a failed listen, and no message for a bad key.
 */
export function uwsServerHooks(loop: Loop, uws: Uws, node: WsServerHooks): WsServerHooks {
  return {
    listen(rules, accept, reply): Cancel {
      const app = createApp(uws, rules.tlsOptions);
      const socket = app && bind(uws, app, rules);
      if (app && socket) {
        reply.resolve(new UwsServer({ loop, uws, app, socket, rules, accept }));
        return undefined;
      }
      log.info(`uWebSockets.js cannot serve ${rules.host} port ${rules.port} as asked, so Node's sockets are tried`);
      return node.listen(rules, accept, reply);
    },
  };
}

/**
 * uWS sets SO_REUSEADDR only for a port that it is given. Without that, a stopped server's connections would keep its
 * port taken, and for a minute after their end. So a port of the system's choice is bound once more, by its number.
 */
function bind(uws: Uws, app: TemplatedApp, { host, port }: InetAddress): us_listen_socket | false {
  const socket = listen(uws, app, host, port);
  if (!socket || port !== 0) return socket;
  const chosen = uws.us_socket_local_port(socket);
  uws.us_listen_socket_close(socket);
  return listen(uws, app, host, chosen);
}

function listen(uws: Uws, app: TemplatedApp, host: string, port: number): us_listen_socket | false {
  let bound: us_listen_socket | false = false;
  // By default uWS shares a port with any other uWS listener, and the system then deals connections to both.
  (app.listen as unknown as Listen)(host, port, uws.LIBUS_LISTEN_EXCLUSIVE_PORT, (socket) => {
    bound = socket;
  });
  return bound;
}

interface Parts {
  loop: Loop;
  uws: Uws;
  app: TemplatedApp;
  socket: us_listen_socket;
  rules: WsListenRequest;
  accept: (stream: Stream) => void;
}

/** A listening app. Its handlers serve all of its sockets, so that a connection costs no closures. */
class UwsServer implements Listener {
  readonly address: InetAddress;
  private readonly parts: Parts;
  private listening = true;
  private connections = 0;

  constructor(parts: Parts) {
    this.parts = parts;
    this.address = { host: parts.rules.host, port: parts.uws.us_socket_local_port(parts.socket) };
    parts.app.ws('/*', this.behavior()).any('/*', demandUpgrade);
  }

  close(): void {
    if (!this.listening) return;
    this.listening = false;
    this.parts.uws.us_listen_socket_close(this.parts.socket);
    this.sweep();
  }

  private behavior(): WebSocketBehavior<{ stream: UwsStream }> {
    const { loop, rules, accept } = this.parts;
    return {
      maxPayloadLength: MAX_UNREAD,
      maxBackpressure: MAX_BACKPRESSURE,
      closeOnBackpressureLimit: true,
      // Timeouts are the Handle's business.
      idleTimeout: 0,
      sendPingsAutomatically: false,
      upgrade: (response, request, context) => upgrade(rules, response, request, context),
      open: (socket) => {
        const stream = new UwsStream(loop, socket, this.address);
        socket.getUserData().stream = stream;
        this.connections++;
        accept(stream);
      },
      message: (socket, message) => socket.getUserData().stream.onMessage(message),
      drain: (socket) => socket.getUserData().stream.onDrain(),
      pong: (socket, payload) => socket.getUserData().stream.onPong(payload),
      close: (socket, status, reason) => {
        socket.getUserData().stream.onClose(status, reason);
        this.connections--;
        this.sweep();
      },
    };
  }

  /**
   * uWS sockets cannot be unref'd, so half-made and half-closed ones would keep the process alive for seconds after
   * the last stream. This waits a turn, as uWS writes a close frame only after the handler that caused it.
   */
  private sweep(): void {
    if (!this.isIdle) return;
    setImmediate(() => this.isIdle && this.parts.app.close());
  }

  private get isIdle(): boolean {
    return !this.listening && this.connections === 0;
  }
}
