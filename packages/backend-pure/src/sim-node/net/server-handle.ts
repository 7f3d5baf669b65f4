import type { InetAddress, Listener, Stream } from '@anyevent/core/backend';
import type { Socket } from '../../sim/kernel/socket.js';
import type { Life } from '../base/life.js';
import type { SocketName } from '../base/private-types.js';
import { atOnce, attempt, errno, fillName } from './system-calls.js';
import { TcpHandle } from './tcp-handle.js';

/** A server's `_handle` on a machine. */
export class ServerHandle {
  /** Set by the server. */
  declare onconnection: (status: number, client: TcpHandle) => void;
  readonly #life: Life;
  readonly #at: InetAddress | undefined;
  readonly #ipv6Only: boolean;
  readonly #onClose: () => void;
  #listener: Listener | undefined;

  /** `at` is undefined for a path or a descriptor, which are refused. */
  constructor(life: Life, at: InetAddress | undefined, ipv6Only: boolean, onClose: () => void) {
    this.#life = life;
    this.#at = at;
    this.#ipv6Only = ipv6Only && at?.host === '::';
    this.#onClose = onClose;
  }

  listen(): number {
    if (!this.#at) return errno('ENOTSUP');
    // Loopback is a machine's only IPv6 address.
    const at = this.#ipv6Only ? { ...this.#at, host: '::1' } : this.#at;
    const accept = this.#life.callback('poll', (stream: Stream) => this.#accept(stream as Socket));
    return attempt(() => {
      this.#listener = atOnce<Listener>((reply) => this.#life.kernel.tcp.listen(at, accept, reply));
      return 0;
    });
  }

  getsockname(name: SocketName): number {
    const address = this.#listener?.address;
    return fillName(name, address && this.#ipv6Only ? { ...address, host: '::' } : address);
  }

  close(): void {
    this.#listener?.close();
    this.#listener = undefined;
    this.#onClose();
  }

  ref(): void {}

  unref(): void {}

  #accept(socket: Socket): void {
    if (this.#listener) {
      this.onconnection(0, new TcpHandle(this.#life, socket));
    } else {
      socket.reset();
      socket.close();
    }
  }
}
