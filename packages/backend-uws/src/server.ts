import type { TemplatedApp, WebSocketBehavior } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import type { InetAddress, Listener, Loop, Stream, WsListenRequest } from '@anyevent/core/backend';
import type { Port } from './port.js';
import { answer, refuse } from './upgrade.js';
import { MAX_UNREAD, UwsStream } from './uws-stream.js';

/**
 * uWS drops what is sent over this limit. A stream stops as soon as uWS has to buffer, so only the pongs for a peer that
 * pings and never reads can reach it.
 */
const MAX_BACKPRESSURE = 1024 * 1024;

/** What the apps of one server have in common. */
export interface Service {
  loop: Loop;
  rules: WsListenRequest;
  accept: (stream: Stream) => void;
  /** Asked for each request: whether the options, which may have changed, still allow uWS to serve it. */
  isFit(): boolean;
}

/** Release 20.51 has these, and does not declare them. */
type Parent = TemplatedApp & {
  getDescriptor(): unknown;
  addChildAppDescriptor(descriptor: unknown): void;
  removeChildAppDescriptor?(descriptor: unknown): void;
};

/** A listening app. Its handlers serve all of its sockets, so that a connection costs no closures. */
export class UwsServer implements Listener {
  readonly address: InetAddress;
  private readonly service: Service;
  private readonly port: Port;
  /** The first has the port, and the last gets the new connections. */
  private readonly apps: Parent[] = [];
  private listening = true;
  private connections = 0;

  constructor(service: Service, app: TemplatedApp, port: Port) {
    this.service = service;
    this.port = port;
    this.address = { ...port.address };
    this.add(app);
  }

  /** Gives new connections to `app`, without letting go of the port. False if this release of uWS cannot. */
  passTo(app: TemplatedApp): boolean {
    const [first, last] = [this.apps[0] as Parent, this.apps.at(-1) as Parent];
    if (!first.removeChildAppDescriptor) return false;
    if (last !== first) first.removeChildAppDescriptor(last.getDescriptor());
    first.addChildAppDescriptor(this.add(app).getDescriptor());
    return true;
  }

  close(): void {
    if (!this.listening) return;
    this.listening = false;
    this.port.close();
    this.sweep();
  }

  private add(app: TemplatedApp): Parent {
    app.ws('/*', this.behavior()).any('/*', (response, request) => answer(this.service.rules, response, request));
    this.apps.push(app as Parent);
    return app as Parent;
  }

  private behavior(): WebSocketBehavior<{ stream: UwsStream }> {
    const { loop, rules, accept, isFit } = this.service;
    return {
      maxPayloadLength: MAX_UNREAD,
      maxBackpressure: MAX_BACKPRESSURE,
      closeOnBackpressureLimit: true,
      // Timeouts are the Handle's business.
      idleTimeout: 0,
      sendPingsAutomatically: false,
      upgrade: (response, request, context) =>
        isFit() ? answer(rules, response, request, context) : refuse(response, '503 Service Unavailable'),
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
    realTimers.soon(() => {
      if (this.isIdle) for (const app of this.apps) app.close();
    });
  }

  private get isIdle(): boolean {
    return !this.listening && this.connections === 0;
  }
}
