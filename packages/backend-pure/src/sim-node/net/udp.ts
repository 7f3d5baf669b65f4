// A UDP handle stays Node's own, but it never gets a real socket: its methods are answered here.
import type { Bytes, DatagramSocket, InetAddress } from '@anyevent/core/backend';
import { normalize } from '../../sim/network/addresses.js';
import { here, type Life } from '../base/life.js';
import { type Real, wrap } from '../base/patch.js';
import { UDP } from '../base/private-api.js';
import type { SocketName, UdpHandle } from '../base/private-types.js';
import { atOnce, attempt, errno, fillName, socketName } from './system-calls.js';

/** What Linux gives a new socket. */
const BUFFER_SIZE = 212_992;

/** The simulated socket behind one handle. The methods have the names and the results of the handle's. */
class UdpSocket {
  readonly #life: Life;
  readonly #handle: UdpHandle;
  readonly #bufferSizes = new Map<boolean, number>();
  #socket: DatagramSocket | undefined;
  #peer: InetAddress | undefined;
  #receiving = false;

  constructor(life: Life, handle: UdpHandle) {
    this.#life = life;
    this.#handle = handle;
    // An open handle is never collected, and would keep the whole life in memory.
    life.atEnd(() => handle.close());
  }

  bind(host: string, port: number | string): number {
    if (this.#socket) return errno('EINVAL');
    const receive = this.#life.callback('poll', (bytes: Bytes, from: InetAddress) => this.#receive(bytes, from));
    return attempt(() => {
      const at = { host, port: Number(port) };
      this.#socket = atOnce<DatagramSocket>((reply) => this.#life.kernel.udp.bind(at, receive, reply));
      return 0;
    });
  }

  connect(host: string, port: number): number {
    this.#peer = { host, port };
    return 0;
  }

  disconnect(): number {
    this.#peer = undefined;
    return 0;
  }

  /** Gives the size plus one, which tells Node that it has been sent already. */
  send(_request: object, chunks: ArrayBufferView[], _count: number, port: number | boolean, host?: string): number {
    here()?.checkSameRun(this.#life);
    const to = typeof port === 'number' ? { host: host as string, port } : this.#peer;
    if (!to) return errno('EDESTADDRREQ');
    const views = chunks.map((chunk) => new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
    const bytes = new Uint8Array(Buffer.concat(views));
    return attempt(() => {
      if (this.#life.alive) atOnce<void>((reply) => this.#socket?.send(bytes, to, reply));
      return bytes.length + 1;
    });
  }

  recvStart(): number {
    this.#receiving = true;
    return 0;
  }

  recvStop(): number {
    this.#receiving = false;
    return 0;
  }

  getsockname(name: SocketName): number {
    return this.#socket ? fillName(name, this.#socket.address) : errno('EBADF');
  }

  getpeername(name: SocketName): number {
    return fillName(name, this.#peer);
  }

  /** A size of 0 only asks. */
  bufferSize(size: number, forReceiving: boolean): number {
    if (size > 0) this.#bufferSizes.set(forReceiving, size);
    return this.#bufferSizes.get(forReceiving) ?? BUFFER_SIZE;
  }

  close(): void {
    this.#receiving = false;
    this.#socket?.close();
  }

  #receive(bytes: Bytes, from: InetAddress): void {
    const peer = this.#peer;
    if (!this.#receiving || (peer && (peer.port !== from.port || normalize(peer.host) !== normalize(from.host))))
      return;
    this.#handle.onmessage(bytes.length, this.#handle, Buffer.from(bytes), socketName(from));
  }
}

const ANSWERED = [
  'bind',
  'connect',
  'disconnect',
  'send',
  'recvStart',
  'recvStop',
  'getsockname',
  'getpeername',
  'bufferSize',
] as const;
/** They change nothing on a network with one hop and no broadcast address. */
const ACCEPTED = ['setBroadcast', 'setTTL', 'setMulticastTTL', 'setMulticastLoopback', 'setMulticastInterface'];
const REFUSED = [
  'open',
  'addMembership',
  'dropMembership',
  'addSourceSpecificMembership',
  'dropSourceSpecificMembership',
];

const sockets = new WeakMap<UdpHandle, UdpSocket>();

/** A handle belongs to the first machine that uses it, unless it has a real socket by then. */
function answer(name: string, call: (socket: UdpSocket, args: unknown[]) => unknown): void {
  wrap(UDP.prototype, name, function (this: UdpHandle, real: Real, ...args: unknown[]) {
    const life = here();
    if (life && !sockets.has(this)) {
      if (Reflect.get(this, 'fd') >= 0) return errno('ENOTSUP');
      sockets.set(this, new UdpSocket(life, this));
    }
    const socket = sockets.get(this);
    return socket ? call(socket, args) : real(...args);
  });
}

export function simulateUdp(): void {
  for (const name of ANSWERED) {
    const call = (socket: UdpSocket, args: unknown[]): unknown => Reflect.apply(socket[name], socket, args);
    for (const each of [name, `${name}6`]) if (each in UDP.prototype) answer(each, call);
  }
  for (const name of ACCEPTED) answer(name, () => 0);
  for (const name of REFUSED) answer(name, () => errno('ENOTSUP'));
  wrap(UDP.prototype, 'close', function (this: UdpHandle, real, ...args: unknown[]) {
    sockets.get(this)?.close();
    return real(...args);
  });
}
