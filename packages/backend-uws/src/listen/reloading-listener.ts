import type { TemplatedApp } from 'uWebSockets.js';
import { clusterWorker } from '@anyevent/backend-node/internal';
import {
  type Cancel,
  type InetAddress,
  type Listener,
  type LiveTls,
  log,
  type Reply,
  type TlsOptions,
} from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import { createApp, needsNode } from './app.js';
import { type Place, Port } from './port.js';
import { type Service, UwsServer } from './server.js';

/** A server to start, whatever it speaks. */
export interface Task {
  uws: Uws;
  rules: Place & { tlsOptions: TlsOptions | undefined; liveTls?: LiveTls | undefined };
  route: Service['route'];
  /** Starts the same server on Node's sockets. */
  onNode(address: InetAddress, reply: Reply<Listener>): Cancel;
  reply: Reply<Listener>;
}

/**
 * Listens on uWS. What uWS cannot do goes to Node, which either can (client certificates, say) or names the cause: uWS
 * has no errno for a failed listen, and no message for a bad key.
 */
export function listen(task: Task): Cancel {
  const { uws, rules, reply } = task;
  const app = rules.shared && !canShare() ? undefined : createApp(uws, rules.tlsOptions);
  const port = app && Port.open(uws, app, rules);
  if (!app || !port) return listenOnNode(task, rules, reply);
  reply.resolve(new Succession(task, app, port));
  return undefined;
}

/** Only Linux deals connections out among the listeners. The workers of a cluster get theirs from the primary. */
function canShare(): boolean {
  return process.platform === 'linux' && !clusterWorker();
}

function listenOnNode(task: Task, { host, port }: InetAddress, reply: Reply<Listener>): Cancel {
  log.info(`uWebSockets.js cannot serve ${host} port ${port} as asked, so Node's sockets are tried`);
  return task.onNode({ host, port }, reply);
}

/**
 * The servers that hold one address in turn. An app cannot change its certificate, and runs none of our code before it has
 * given a connection one. So when the options change, a new app takes over, or Node does. Open WebSockets stay as they are.
 */
class Succession implements Listener {
  readonly address: InetAddress;
  private readonly task: Task;
  private readonly place: Place;
  private readonly stopWatching: (() => void) | undefined;
  /** What the present server was made for. Undefined while the options are of no use. */
  private options: TlsOptions | undefined;
  private present: { close(): void } | undefined;
  private isRenewalDue = false;
  private closed = false;

  constructor(task: Task, app: TemplatedApp, port: Port) {
    this.task = task;
    this.address = { ...port.address };
    this.place = port.place;
    this.options = task.rules.tlsOptions;
    this.present = this.serve(app, port);
    this.stopWatching = task.rules.liveTls?.watch?.(() => this.assigned());
    // For a change that was no assignment: that connection has the old certificate, and the next gets the new one.
    if (task.rules.liveTls) app.filter(this.renewSoon);
  }

  close(): void {
    this.closed = true;
    this.stopWatching?.();
    this.present?.close();
  }

  private assigned(): void {
    const options = this.currentOptions();
    // Node takes a tick to bind, so it starts now.
    if (!options || needsNode(options)) this.renew(options);
    else this.renewSoon();
  }

  /** After the program's other assignments, such as that of the key, and before a connection that it makes next. */
  private readonly renewSoon = (): void => {
    if (this.isRenewalDue) return;
    this.isRenewalDue = true;
    process.nextTick(() => {
      this.isRenewalDue = false;
      if (!this.closed) this.renew(this.currentOptions());
    });
  };

  private renew(options: TlsOptions | undefined): void {
    if (options === this.options) return;
    this.options = options;
    const app = options && createApp(this.task.uws, options);
    app?.filter(this.renewSoon);
    const { present } = this;
    // Node's server follows the options by itself.
    if (present instanceof UwsServer ? app && present.passTo(app) : !app) return;
    present?.close();
    const port = app && Port.open(this.task.uws, app, this.place);
    if (app && port) this.present = this.serve(app, port);
    else this.handOverToNode();
  }

  /** It starts with the first options, which are known to be usable, and asks for the present ones as clients come. */
  private handOverToNode(): void {
    const { reply } = this.task;
    const pending = { close: (): void => cancel?.() };
    this.present = pending;
    const cancel = listenOnNode(this.task, this.place, {
      resolve: (listener) => {
        if (this.present === pending && !this.closed) this.present = listener;
        else listener.close();
      },
      reject: (error) => this.present === pending && reply.reject(error),
    });
  }

  private serve(app: TemplatedApp, port: Port): UwsServer {
    const { rules, route } = this.task;
    const isFit = (): boolean => {
      const options = this.currentOptions();
      return options ? !needsNode(options) : !rules.liveTls;
    };
    return new UwsServer({ route, isFit }, app, port);
  }

  /** Core answers at once on this thread. */
  private currentOptions(): TlsOptions | undefined {
    let current: TlsOptions | undefined;
    this.task.rules.liveTls?.current({
      resolve(options): void {
        current = options;
      },
      reject(): void {},
    });
    return current;
  }
}
