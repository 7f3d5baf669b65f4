import type { TemplatedApp, us_listen_socket } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import type { InetAddress, Listener } from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import { listenAt } from '../undocumented.js';
import { onExhaustion } from './descriptors.js';

/** The delay, in ms, before a failed attempt to bind the port again is repeated. */
const RETRY_DELAY = 50;

/** The address to listen on. `shared` sets SO_REUSEPORT. */
export interface BindAddress extends InetAddress {
  shared?: boolean | undefined;
}

/** The listening socket of an app. */
export class Port implements Listener {
  readonly address: InetAddress;
  readonly boundTo: BindAddress;
  private readonly uws: Uws;
  private readonly app: TemplatedApp;
  private readonly stopWatching: () => void;
  private socket: us_listen_socket | false;
  private cancelRetry: (() => void) | undefined = undefined;

  /** Returns undefined if the port cannot be bound. uWS does not say why. */
  static open(uws: Uws, app: TemplatedApp, at: BindAddress): Port | undefined {
    let socket = listen(app, at);
    if (!socket) return undefined;
    const boundTo = { host: at.host, port: uws.us_socket_local_port(socket), shared: at.shared };
    if (at.port === 0) {
      // uWS sets SO_REUSEADDR only for a port that it is given. Without that, a stopped server's connections would keep
      // the port in use until a minute after they end.
      uws.us_listen_socket_close(socket);
      socket = listen(app, boundTo);
    }
    return socket ? new Port(uws, app, socket, boundTo) : undefined;
  }

  private constructor(uws: Uws, app: TemplatedApp, socket: us_listen_socket, boundTo: BindAddress) {
    this.uws = uws;
    this.app = app;
    this.socket = socket;
    this.boundTo = boundTo;
    this.address = { host: boundTo.host, port: boundTo.port };
    this.stopWatching = onExhaustion(() => this.renew());
  }

  close(): void {
    this.stopWatching();
    this.unbind();
  }

  /** Binds the port again, which refuses the waiting connections, as libuv does when it cannot accept them. */
  private renew(): void {
    this.unbind();
    this.socket = listen(this.app, this.boundTo);
    // Another thread may have taken the descriptor that was just freed.
    if (!this.socket) this.cancelRetry = realTimers.after(RETRY_DELAY, () => this.renew());
  }

  private unbind(): void {
    this.cancelRetry?.();
    if (this.socket) this.uws.us_listen_socket_close(this.socket);
    this.socket = false;
  }
}

function listen(app: TemplatedApp, { host, port, shared = false }: BindAddress): us_listen_socket | false {
  return listenAt(app, host, port, shared);
}
