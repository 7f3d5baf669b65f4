import type { TemplatedApp, WebSocketBehavior } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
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
import { Port } from './port.js';
import { demandUpgrade, upgrade } from './upgrade.js';
import { MAX_UNREAD, UwsStream } from './uws-stream.js';

/**
 * uWS drops what is sent over this limit. A stream stops as soon as uWS has to buffer, so only the pongs for a peer that
 * pings and never reads can reach it.
 */
const MAX_BACKPRESSURE = 1024 * 1024;

/**
 * `wsServer` on uWS. What uWS cannot do goes to `node`, which either can (client certificates, say) or names the cause:
 * uWS has no errno for a failed listen, and no message for a bad key.
 */
export function uwsServerHooks(loop: Loop, uws: Uws, node: WsServerHooks): WsServerHooks {
  return {
    listen(rules, accept, reply): Cancel {
      const app = createApp(uws, rules.tlsOptions);
      const port = app && Port.open(uws, app, rules);
      if (app && port) {
        reply.resolve(new UwsServer({ loop, app, port, rules, accept }));
        return undefined;
      }
      log.info(`uWebSockets.js cannot serve ${rules.host} port ${rules.port} as asked, so Node's sockets are tried`);
      return node.listen(rules, accept, reply);
    },
  };
}

interface Parts {
  loop: Loop;
  app: TemplatedApp;
  port: Port;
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
    this.address = { ...parts.port.address };
    parts.app.ws('/*', this.behavior()).any('/*', demandUpgrade);
  }

  close(): void {
    if (!this.listening) return;
    this.listening = false;
    this.parts.port.close();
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
    realTimers.soon(() => this.isIdle && this.parts.app.close());
  }

  private get isIdle(): boolean {
    return !this.listening && this.connections === 0;
  }
}
