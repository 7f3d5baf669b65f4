import type { TemplatedApp } from 'uWebSockets.js';
import { clusterWorker, hasReusePort, isPoolThread } from '@anyevent/backend-node/internal';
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
import { type BindAddress, Port } from './port.js';
import { type Service, UwsServer } from './server.js';

/** An HTTP or WebSocket server to start. */
export interface ListenTask {
  uws: Uws;
  rules: BindAddress & { tlsOptions: TlsOptions | undefined; liveTls?: LiveTls | undefined };
  route: Service['route'];
  /** Starts the same server on Node's sockets. */
  onNode(address: InetAddress, reply: Reply<Listener>): Cancel;
  reply: Reply<Listener>;
}

/**
 * Listens on uWS if possible, and otherwise on Node. Node either supports what uWS lacks, such as client certificates, or
 * names the cause of the failure. uWS has no errno for a failed listen, and no message for a bad key.
 */
export function listen(task: ListenTask): Cancel {
  const { uws, rules, reply } = task;
  // Node aborts the process if a thread is terminated with a uWS socket open, and a pool may terminate a thread at any time.
  // So such a thread uses uWS only where Node could not share the port.
  const suitsThread = !isPoolThread() || (rules.shared && !hasReusePort());
  const suitsUws = suitsThread && (!rules.shared || canShare());
  const app = suitsUws ? createApp(uws, rules.tlsOptions) : undefined;
  const port = app && Port.open(uws, app, rules);
  if (!app || !port) return listenOnNode(task, rules, reply);
  reply.resolve(new ReloadingListener(task, app, port));
  return undefined;
}

/** Only Linux distributes connections among the listeners. The workers of a cluster get theirs from the primary. */
function canShare(): boolean {
  return process.platform === 'linux' && !clusterWorker();
}

function listenOnNode(task: ListenTask, { host, port }: InetAddress, reply: Reply<Listener>): Cancel {
  log.info(`uWebSockets.js cannot serve ${host} port ${port} as asked, so Node's sockets are tried`);
  return task.onNode({ host, port }, reply);
}

/**
 * A listener that follows changes to its TLS options. An app cannot change its certificate, and runs no JavaScript before it
 * has given one to a connection. So when the options change, a new app takes over, or Node does.
 * Open WebSockets are not affected.
 */
class ReloadingListener implements Listener {
  readonly address: InetAddress;
  private readonly task: ListenTask;
  private readonly boundTo: BindAddress;
  private readonly stopWatching: (() => void) | undefined;
  /** The options of the current server. They are undefined while the user's options are invalid. */
  private options: TlsOptions | undefined;
  private server: { close(): void } | undefined;
  private isRenewalDue = false;
  private closed = false;

  constructor(task: ListenTask, app: TemplatedApp, port: Port) {
    this.task = task;
    this.address = { ...port.address };
    this.boundTo = port.boundTo;
    this.options = task.rules.tlsOptions;
    this.server = this.serve(app, port);
    this.stopWatching = task.rules.liveTls?.watch?.(() => this.optionsChanged());
  }

  close(): void {
    this.closed = true;
    this.stopWatching?.();
    this.server?.close();
  }

  private optionsChanged(): void {
    const options = this.currentOptions();
    // Node takes a tick to bind, so it starts now.
    if (!options || needsNode(options)) this.renew(options);
    else this.renewSoon();
  }

  /** Renews after the program's other assignments, such as the key's, and before any connection that it makes next. */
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
    const { server } = this;
    // Node's server follows the options by itself.
    if (server instanceof UwsServer ? app && server.passTo(app) : !app) return;
    server?.close();
    const port = app && Port.open(this.task.uws, app, this.boundTo);
    if (app && port) this.server = this.serve(app, port);
    else this.handOverToNode();
  }

  /** Node's server starts with the first options, which are valid, and asks for the current ones for each client. */
  private handOverToNode(): void {
    const { reply } = this.task;
    const pending = { close: (): void => cancel?.() };
    this.server = pending;
    const cancel = listenOnNode(this.task, this.boundTo, {
      resolve: (listener) => {
        if (this.server === pending && !this.closed) this.server = listener;
        else listener.close();
      },
      reject: (error) => this.server === pending && reply.reject(error),
    });
  }

  private serve(app: TemplatedApp, port: Port): UwsServer {
    const { rules } = this.task;
    const route: Service['route'] = (each, host) => {
      this.task.route(each, host);
      // A change that was not an assignment is found at the next connection, which still has the old certificate.
      if (rules.liveTls) each.filter(host.callback(this.renewSoon));
    };
    const canServe = (): boolean => {
      const options = this.currentOptions();
      return options ? !needsNode(options) : !rules.liveTls;
    };
    return new UwsServer({ route, canServe }, app, port);
  }

  /** Core answers synchronously, because the options belong to this thread. */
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
