import type { HttpRequest, HttpResponse, TemplatedApp, us_socket_context_t } from 'uWebSockets.js';
import { isMainThread, realTimers } from '@anyevent/backend-node/internal';
import type { InetAddress, Listener } from '@anyevent/core/backend';
import { redirectConnections } from '../undocumented.js';
import { type Callback, Callbacks } from './callbacks.js';
import type { Port } from './port.js';

/** The time, in ms, that the last peer has to read its close frame. Closing during its next write would reset the connection. */
const CLOSE_FRAME_GRACE = 250;

export type RouteHandler = (response: HttpResponse, request: HttpRequest, context?: us_socket_context_t) => void;

/** What the handlers of an app see of their server. */
export interface Host {
  readonly address: InetAddress;
  readonly isListening: boolean;
  /** Whether the TLS options, which may have changed, still allow uWS to serve a request. */
  canServe(): boolean;
  /** Counts a WebSocket or an unfinished request. A stopped server closes its other connections once none is left. */
  retain(): void;
  /** `isClosing` is true if uWS keeps the connection for a close handshake. */
  release(isClosing?: boolean): void;
  /** Wraps a route handler for uWS, so that it can be collected once the server has closed. */
  handler(target: RouteHandler): RouteHandler;
  /** Wraps any other callback in the same way. */
  callback<Args extends unknown[]>(target: Callback<Args>): Callback<Args>;
}

/** What the apps of one server have in common. */
export interface Service extends Pick<Host, 'canServe'> {
  route(app: TemplatedApp, host: Host): void;
}

/** The servers that may still have sockets. */
const openServers = new Set<UwsServer>();

/** Node aborts the process if a worker ends while uWS has a socket open. */
function destroyAll(): void {
  for (const server of openServers) server.destroy();
}

/** uWS aborts the process if a route handler returns without a response. */
function dropConnection(response: HttpResponse): void {
  response.close();
}

/** A port, and the apps that have served it. */
export class UwsServer implements Listener, Host {
  readonly address: InetAddress;
  isListening = true;
  private readonly service: Service;
  private readonly port: Port;
  /** The first app owns the port, and the last one gets the new connections. */
  private readonly apps: TemplatedApp[] = [];
  private readonly callbacks = new Callbacks();
  private users = 0;

  constructor(service: Service, app: TemplatedApp, port: Port) {
    this.service = service;
    this.port = port;
    this.address = { ...port.address };
    this.add(app);
    if (openServers.size === 0 && !isMainThread()) process.on('exit', destroyAll);
    openServers.add(this);
  }

  /** Gives new connections to `app`, and keeps the port. Returns false if this release of uWS cannot. */
  passTo(app: TemplatedApp): boolean {
    if (!redirectConnections(this.apps[0] as TemplatedApp, this.apps.at(-1) as TemplatedApp, app)) return false;
    this.add(app);
    return true;
  }

  canServe(): boolean {
    return this.service.canServe();
  }

  handler(target: RouteHandler): RouteHandler {
    return this.callbacks.forward(target, dropConnection);
  }

  callback<Args extends unknown[]>(target: Callback<Args>): Callback<Args> {
    return this.callbacks.forward(target);
  }

  retain(): void {
    this.users++;
  }

  release(isClosing = false): void {
    this.users--;
    this.destroyWhenIdle(isClosing);
  }

  close(): void {
    if (!this.isListening) return;
    this.isListening = false;
    this.port.close();
    this.destroyWhenIdle(false);
  }

  /** Closes the port and every connection at once. */
  destroy(): void {
    this.close();
    for (const app of this.apps) app.close();
    this.callbacks.clear();
    openServers.delete(this);
    if (openServers.size === 0) process.off('exit', destroyAll);
  }

  private add(app: TemplatedApp): void {
    this.service.route(app, this);
    this.apps.push(app);
  }

  /**
   * uWS sockets can be neither unref'd nor closed one by one, so idle ones would keep the process alive for seconds. This
   * waits for a turn at least, as uWS writes only after the handler that caused the write.
   */
  private destroyWhenIdle(isClosing: boolean): void {
    if (!this.isIdle) return;
    const destroy = (): void => {
      if (this.isIdle) this.destroy();
    };
    if (isClosing) realTimers.after(CLOSE_FRAME_GRACE, destroy);
    else realTimers.soon(destroy);
  }

  private get isIdle(): boolean {
    return !this.isListening && this.users === 0;
  }
}
