import type { TemplatedApp, us_listen_socket } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import type { InetAddress, Listener } from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import { listenAt } from '../undocumented.js';
import { onExhaustion } from './descriptors.js';

/** The pause, in ms, before a port that could not be bound again is tried once more. */
const RETRY_DELAY = 50;

/** Where to listen. `shared` is SO_REUSEPORT. */
export interface Place extends InetAddress {
  shared?: boolean | undefined;
}

/** The listening socket of an app. */
export class Port implements Listener {
  readonly address: InetAddress;
  readonly place: Place;
  private readonly uws: Uws;
  private readonly app: TemplatedApp;
  private readonly stopWatching: () => void;
  private socket: us_listen_socket | false;
  private cancelRetry: (() => void) | undefined = undefined;

  /** Undefined if it cannot be bound: uWS does not say why. */
  static open(uws: Uws, app: TemplatedApp, at: Place): Port | undefined {
    let socket = listen(app, at);
    if (!socket) return undefined;
    const place = { host: at.host, port: uws.us_socket_local_port(socket), shared: at.shared };
    if (at.port === 0) {
      // uWS sets SO_REUSEADDR only for a port that it is given. Without that, a stopped server's connections would keep
      // the port taken, and for a minute after their end.
      uws.us_listen_socket_close(socket);
      socket = listen(app, place);
    }
    return socket ? new Port(uws, app, socket, place) : undefined;
  }

  private constructor(uws: Uws, app: TemplatedApp, socket: us_listen_socket, place: Place) {
    this.uws = uws;
    this.app = app;
    this.socket = socket;
    this.place = place;
    this.address = { host: place.host, port: place.port };
    this.stopWatching = onExhaustion(() => this.renew());
  }

  close(): void {
    this.stopWatching();
    this.unbind();
  }

  /** Turns the waiting connections away, as libuv does when it cannot accept them. */
  private renew(): void {
    this.unbind();
    this.socket = listen(this.app, this.place);
    // Another thread may have taken the descriptor that was just freed.
    if (!this.socket) this.cancelRetry = realTimers.after(RETRY_DELAY, () => this.renew());
  }

  private unbind(): void {
    this.cancelRetry?.();
    if (this.socket) this.uws.us_listen_socket_close(this.socket);
    this.socket = false;
  }
}

function listen(app: TemplatedApp, { host, port, shared = false }: Place): us_listen_socket | false {
  return listenAt(app, host, port, shared);
}
