import { atExit } from '#host/process';
import {
  type Address,
  type Backend,
  BaseWatcher,
  type ByteStream,
  type Cancel,
  chain,
  type Future,
  type InetAddress,
  type Listener,
  type Loop,
  log,
  logThrown,
  Operation,
  type Reply,
  runCallback,
  type Stream,
  summarize,
  toAnyEventError,
  type Watcher,
} from '../../runtime/index.js';
import { unbracket } from '../address/host-port.js';
import { portNumber } from '../address/services.js';
import { queryAddresses } from '../dns/queries.js';
import { describeEndpoint } from './endpoint.js';

/** A watcher for a bound socket. Stopping it frees the address, and leaves accepted streams open. */
export interface Server<A extends Address = InetAddress> extends Watcher {
  /** The address that the socket is bound to. After a request for port 0, it has the port that was picked. */
  readonly address: A;
}

/** The servers on Unix sockets. They stop when the process exits, so that they leave no socket file behind. */
let unixServers: Set<Watcher> | undefined;

function stopAtExit(server: Watcher): void {
  if (!unixServers) {
    unixServers = new Set();
    atExit(() => {
      for (const each of unixServers ?? []) each.stop();
    });
  }
  unixServers.add(server);
}

/** The base class of servers. It is created before the socket is bound, so that it has the caller's async context. */
export class BoundSocket<L extends Listener<Address>> extends BaseWatcher {
  address!: L['address'];
  protected listener!: L;
  private readonly kind: string;

  constructor(loop: Loop, kind: string) {
    super(loop);
    this.kind = kind;
  }

  override get external(): boolean {
    return true;
  }

  /** Binds by calling `work`. The Future resolves to this watcher, which is then active. */
  bind(description: string, signal: AbortSignal | undefined, work: (reply: Reply<L>) => Cancel): Future<this> {
    const spec = { kind: this.kind, description, signal, discard: () => this.stop() };
    const operation = new Operation<this>(this.loop, spec, (reply) =>
      work({
        resolve: (listener) => {
          this.listener = listener;
          this.address = listener.address;
          // The Future resolves first, so that the caller has the server before the first connection arrives.
          reply.resolve(this);
          if (!this.stopOn(signal).start().active) listener.close();
        },
        reject: (error) => {
          if (!this.listener) reply.reject(error);
          else if (this.active) this.handleLostSocket(error);
        },
      }),
    );
    return operation.future;
  }

  protected override attach(): void {
    super.attach();
    if ('path' in this.address && this.address.path) stopAtExit(this);
  }

  protected override detach(): void {
    unixServers?.delete(this);
    super.detach();
    this.listener.close();
  }

  protected describe(): [string, string] {
    return [this.kind, `listening on ${describeEndpoint(this.address)}`];
  }

  /** Stops after the backend has lost the socket, so that this watcher does not keep the process alive. */
  private handleLostSocket(error: unknown): void {
    // ECANCELED is a planned end, as when a cluster's primary tells its worker to stop serving.
    const level = toAnyEventError(error).code === 'ECANCELED' ? 'info' : 'error';
    log[level](`no longer listening on ${describeEndpoint(this.address)}: ${summarize(error)}`);
    this.stop();
  }
}

export class StreamServer<A extends Address> extends BoundSocket<Listener<A>> implements Server<A> {
  private readonly onAccept: (stream: ByteStream) => unknown;

  constructor(loop: Loop, onAccept: (stream: ByteStream) => unknown) {
    super(loop, 'server');
    this.onAccept = onAccept;
  }

  accept(stream: Stream): void {
    this.loop.post({ run: () => (this.active ? this.callInCopy((each) => this.serve(each), stream) : stream.close()) });
  }

  /** Calls `onAccept`. A failure affects only one connection, so it is logged and not treated as uncaught. */
  private serve(stream: Stream): void {
    runCallback(this.onAccept, stream, (error) => {
      logThrown('error', `onAccept failed for ${stream.label}: ${summarize(error)}`, error);
      stream.close();
    });
  }
}

/** Resolves the host and port, and then calls `bind`. The default is any free port on loopback. */
export function bindInet(
  backend: Backend,
  at: { host?: string | undefined; port?: number | string | undefined; ipv6Only?: boolean | undefined },
  reply: Reply<never>,
  bind: (address: InetAddress) => Cancel,
): Cancel {
  const port = portNumber(at.port ?? 0);
  const { ipv6Only = false, host: name = ipv6Only ? '::1' : '127.0.0.1' } = at;
  return chain<string[]>(
    reply,
    (found) => queryAddresses(backend, unbracket(name), undefined, found),
    (hosts) => bind({ host: hosts.find((host) => host.includes(':') === ipv6Only) ?? (hosts[0] as string), port }),
  );
}
