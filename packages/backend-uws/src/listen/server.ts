import type { TemplatedApp } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import type { InetAddress, Listener } from '@anyevent/core/backend';
import type { Port } from './port.js';

/** The ms that the last peer has to read its close frame. Closing under its next write would reset the connection. */
const LAST_WORDS = 250;

/** What the handlers of an app see of their server. */
export interface Host {
  readonly address: InetAddress;
  readonly isListening: boolean;
  /** Asked for each request: whether the TLS options, which may have changed, still allow uWS to serve it. */
  isFit(): boolean;
  /** Counts a WebSocket or an unfinished request. A stopped server closes its other connections once none is left. */
  retain(): void;
  /** `isClosing` if uWS keeps the connection for a close handshake. */
  release(isClosing?: boolean): void;
}

/** What the apps of one server have in common. */
export interface Service extends Pick<Host, 'isFit'> {
  route(app: TemplatedApp, host: Host): void;
}

/** Release 20.51 has these, and does not declare them. */
type Parent = TemplatedApp & {
  getDescriptor(): unknown;
  addChildAppDescriptor(descriptor: unknown): void;
  removeChildAppDescriptor?(descriptor: unknown): void;
};

/** A port, and the apps that have served it. */
export class UwsServer implements Listener, Host {
  readonly address: InetAddress;
  isListening = true;
  private readonly service: Service;
  private readonly port: Port;
  /** The first has the port, and the last gets the new connections. */
  private readonly apps: Parent[] = [];
  private users = 0;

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

  isFit(): boolean {
    return this.service.isFit();
  }

  retain(): void {
    this.users++;
  }

  release(isClosing = false): void {
    this.users--;
    this.sweep(isClosing);
  }

  close(): void {
    if (!this.isListening) return;
    this.isListening = false;
    this.port.close();
    this.sweep(false);
  }

  private add(app: TemplatedApp): Parent {
    this.service.route(app, this);
    this.apps.push(app as Parent);
    return app as Parent;
  }

  /**
   * uWS sockets cannot be unref'd, nor closed one by one, so idle, half-made and half-closed ones would keep the process
   * alive for seconds. This waits a turn at least, as uWS writes only after the handler that caused it.
   */
  private sweep(isClosing: boolean): void {
    if (!this.isIdle) return;
    const closeAll = (): void => {
      if (this.isIdle) for (const app of this.apps) app.close();
    };
    if (isClosing) realTimers.after(LAST_WORDS, closeAll);
    else realTimers.soon(closeAll);
  }

  private get isIdle(): boolean {
    return !this.isListening && this.users === 0;
  }
}
