// A UDP handle stays Node's own, but it never gets a real socket, because this file implements its methods.
import { isIP } from 'node:net';
import { constants } from 'node:os';
import type { Bytes, DatagramSocket, InetAddress } from '@anyevent/core/backend';
import { isV6, normalize } from '../../network/addresses.js';
import { bytesOf } from '../base/bytes.js';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { type Real, wrap } from '../base/patch.js';
import { UDP, UV_UDP_IPV6ONLY, UV_UDP_REUSEPORT } from '../base/private-api.js';
import type { SocketName, UdpHandle } from '../base/private-types.js';
import { attempt, callSync, errno, fillName, socketName } from './system-calls.js';

/** The buffer size that Linux gives a new socket, which is also the most that a program can ask for. */
const BUFFER_SIZE = 212_992;
const SMALLEST_BUFFER = { receive: 2304, send: 4608 };
const MAX_INT = 2 ** 31 - 1;

/** The simulated socket behind one handle. The methods have the names and the results of the handle's. */
class UdpSocket {
  readonly #proc: NodeProcess;
  readonly #handle: UdpHandle;
  readonly #bufferSizes = { receive: BUFFER_SIZE, send: BUFFER_SIZE };
  readonly #dropReference: () => void;
  #socket: DatagramSocket | undefined;
  #peer: InetAddress | undefined;
  #receiving = false;

  constructor(proc: NodeProcess, handle: UdpHandle) {
    this.#proc = proc;
    this.#handle = handle;
    this.#dropReference = proc.addReference(() => this.#receiving && handle.hasRef());
    // An open handle is never collected, and would keep the whole process in memory.
    proc.onExit(() => handle.close());
  }

  bind(host: string, port: number | string, flags = 0): number {
    if (this.#socket) return errno('EINVAL');
    const receive = this.#proc.callback('poll', (bytes: Bytes, from: InetAddress) => this.#receive(bytes, from));
    return attempt(() => {
      const at = {
        host,
        port: Number(port),
        ipv6Only: (flags & UV_UDP_IPV6ONLY) !== 0,
        reuseAddress: (flags & constants.UV_UDP_REUSEADDR) !== 0,
        shared: (flags & UV_UDP_REUSEPORT) !== 0,
      };
      this.#socket = callSync<DatagramSocket>((reply) => this.#proc.kernel.udp.bind(at, receive, reply));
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

  /** Returns the size plus one, which tells Node that the datagram has already been sent. */
  send(_request: object, chunks: ArrayBufferView[], _count: number, port: number | boolean, host?: string): number {
    currentProcess()?.checkSameRun(this.#proc);
    const to = typeof port === 'number' ? { host: host as string, port } : this.#peer;
    if (!to) return errno('EDESTADDRREQ');
    const bytes = new Uint8Array(Buffer.concat(chunks.map(bytesOf)));
    return attempt(() => {
      if (this.#proc.alive) callSync<void>((reply) => this.#socket?.send(bytes, to, reply));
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

  /** `status` comes from the real handle, which checks the value and then fails with EBADF because it has no socket. */
  setOption(status: number): number {
    return this.#socket && status === errno('EBADF') ? 0 : status;
  }

  setMulticastInterface(address: string, status: number): number {
    const result = this.setOption(status);
    return result !== 0 || isV6(address) || this.#proc.host.kernel.machine.owns(address)
      ? result
      : errno('EADDRNOTAVAIL');
  }

  /** Sets the size unless it is 0, and returns it. Returns undefined if the call fails, as it does on the real handle. */
  bufferSize(size: number, forReceiving: boolean): number | undefined {
    if (!this.#socket || size > MAX_INT) return undefined;
    const buffer = forReceiving ? 'receive' : 'send';
    // Linux doubles the size, to leave room for its own bookkeeping.
    if (size > 0) this.#bufferSizes[buffer] = Math.max(2 * Math.min(size, BUFFER_SIZE), SMALLEST_BUFFER[buffer]);
    return this.#bufferSizes[buffer];
  }

  close(): void {
    this.#receiving = false;
    this.#dropReference();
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
] as const;
/** These options change nothing on a network with one hop and no broadcast address. */
const ACCEPTED = ['setBroadcast', 'setTTL', 'setMulticastTTL', 'setMulticastLoopback'];
const REFUSED = [
  'open',
  'addMembership',
  'dropMembership',
  'addSourceSpecificMembership',
  'dropSourceSpecificMembership',
];

const sockets = new WeakMap<UdpHandle, UdpSocket>();

/** A handle belongs to the first machine that uses it, unless it has a real socket by then. */
function answer(name: string, call: (socket: UdpSocket, args: unknown[], real: Real) => unknown): void {
  wrap(UDP.prototype, name, function (this: UdpHandle, real: Real, ...args: unknown[]) {
    const proc = currentProcess();
    if (proc && !sockets.has(this)) {
      if (Reflect.get(this, 'fd') >= 0) return errno('ENOTSUP');
      sockets.set(this, new UdpSocket(proc, this));
    }
    const socket = sockets.get(this);
    return socket ? call(socket, args, real) : real(...args);
  });
}

export function simulateUdp(): void {
  for (const name of ANSWERED) {
    const call = (socket: UdpSocket, args: unknown[]): unknown => Reflect.apply(socket[name], socket, args);
    for (const each of [name, `${name}6`]) if (each in UDP.prototype) answer(each, call);
  }
  for (const name of ACCEPTED) answer(name, (socket, args, real) => socket.setOption(real(...args) as number));
  answer('setMulticastInterface', (socket, [address], real) =>
    socket.setMulticastInterface(address as string, real(address) as number),
  );
  answer(
    'bufferSize',
    (socket, args, real) => socket.bufferSize(args[0] as number, args[1] as boolean) ?? real(...args),
  );
  const isMalformed = (address: unknown): boolean => typeof address === 'string' && !isIP(address);
  for (const name of REFUSED) answer(name, (_socket, args) => errno(args.some(isMalformed) ? 'EINVAL' : 'ENOTSUP'));
  wrap(UDP.prototype, 'close', function (this: UdpHandle, real, ...args: unknown[]) {
    sockets.get(this)?.close();
    return real(...args);
  });
}
