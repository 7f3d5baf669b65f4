import {
  AnyEventError,
  type Bytes,
  backendOf,
  type Cancellable,
  chain,
  checkBytes,
  checkFunction,
  checkHonoured,
  checkInteger,
  checkName,
  checkOptions,
  currentBackend,
  type DatagramOptions,
  type DatagramSocket,
  type Future,
  hooksFor,
  type InetAddress,
  isFuture,
  isPromiseLike,
  type Loop,
  log,
  Operation,
  type Reply,
  summarize,
  toAnyEventError,
} from '../../runtime/index.js';
import { formatHostPort } from '../address/host-port.js';
import { queryAddresses } from '../dns/queries.js';
import { BoundSocket, bindInet, type Server } from './server.js';
import { datagramOptions, defaultHost, UDP_OPTIONS } from './udp-options.js';

/** A bound UDP socket. */
export interface UdpSocket extends Server {
  /** Sends a datagram. Resolves when the operating system has taken it, which does not mean that it arrived. */
  send(bytes: Uint8Array, to: InetAddress): Future<void>;
}

type OnMessage = (bytes: Bytes, from: InetAddress) => unknown;

/** The errors that sends have failed with. */
const sendFailures = new WeakSet<object>();

class UdpWatcher extends BoundSocket<DatagramSocket> implements UdpSocket {
  private readonly onMessage: OnMessage;

  constructor(loop: Loop, onMessage: OnMessage) {
    super(loop, 'udp');
    this.onMessage = onMessage;
  }

  receive(bytes: Bytes, from: InetAddress): void {
    this.loop.post({ run: () => this.active && this.callInCopy(() => this.deliver(bytes, from), undefined) });
  }

  send(bytes: Uint8Array, to: InetAddress): Future<void> {
    checkBytes('bytes', bytes);
    checkName('to.host', to?.host);
    // A sender may claim port 0, so replying to it is not a programming error. The Future fails instead.
    checkInteger('to.port', to.port, 0, 65535);
    const { host, port } = to;
    const datagram = new Uint8Array(bytes);
    const spec = { kind: 'udp', description: `sending to ${formatHostPort(host, port)}` };
    return new Operation<void>(this.loop, spec, (result) => {
      const reply: Reply<void> = {
        resolve: () => result.resolve(),
        reject(failure): void {
          const error = toAnyEventError(failure);
          sendFailures.add(error);
          result.reject(error);
        },
      };
      return chain<string[]>(
        reply,
        (found) => queryAddresses(backendOf(this.loop), host, undefined, found),
        (hosts) => {
          if (!this.active) throw new AnyEventError('EBADF', 'the UDP socket was stopped');
          if (port === 0) throw new AnyEventError('EINVAL', `a datagram cannot be sent to port 0 of ${host}`);
          return this.listener.send(datagram, { host: this.reachable(hosts), port }, reply);
        },
      );
    }).future;
  }

  /**
   * Calls `onMessage`. A sender can make a reply fail by forging its address, so when an async `onMessage` rejects with
   * a send error, that error is logged and does not end the process. Any other failure is left unhandled.
   */
  private deliver(bytes: Bytes, from: InetAddress): void {
    const { onMessage } = this;
    const result = onMessage(bytes, from);
    if (isFuture(result) || !isPromiseLike(result)) return;
    result.then(undefined, (error) => {
      if (!sendFailures.has(error)) throw error;
      log.warn(`a datagram from ${formatHostPort(from.host, from.port)} was not answered: ${summarize(error)}`);
    });
  }

  /** Returns the first address of this socket's family. An IPv6 socket reaches IPv4 through a mapped address. */
  private reachable(hosts: string[]): string {
    const isV6 = this.address.host.includes(':');
    const host = hosts.find((each) => each.includes(':') === isV6);
    if (host || isV6) return host ?? `::ffff:${hosts[0]}`;
    throw new AnyEventError('EAFNOSUPPORT', `an IPv4 socket cannot send to ${hosts[0]}`);
  }
}

/** Binds a UDP socket: by default to any free port on loopback, or with `broadcast` or `multicast` on every interface. */
export function udpSocket(
  options: Cancellable &
    DatagramOptions & {
      /** The host to bind to. The default is loopback, or every interface with `broadcast` or `multicast`. */
      host?: string | undefined;
      /** The port to bind to. The default, 0, picks any free port. */
      port?: number | undefined;
    },
  onMessage: (bytes: Bytes, from: InetAddress) => void,
): Future<UdpSocket> {
  checkOptions('options', options ?? null, UDP_OPTIONS);
  checkFunction('onMessage', onMessage);
  const settings = datagramOptions(options);
  const { host = defaultHost(settings), port } = options;
  const backend = currentBackend();
  const socket = new UdpWatcher(backend.loop, onMessage);
  return socket.bind('binding a UDP socket', options.signal, (reply) => {
    const udp = hooksFor(backend, 'udp');
    checkHonoured(backend, udp.bind, settings);
    return bindInet(backend, { host, port }, reply, (at) =>
      udp.bind({ ...at, ...settings }, (bytes, from) => socket.receive(bytes, from), reply),
    );
  });
}
