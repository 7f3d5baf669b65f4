import type { Listener, Stream } from '@anyevent/core/backend';
import type { BindRequest } from '../../kernel/ports.js';
import type { Socket } from '../../kernel/socket.js';
import type { Life } from '../base/life.js';
import type { SocketName } from '../base/private-types.js';
import { atOnce, attempt, errno, fillName } from './system-calls.js';
import { TcpHandle } from './tcp-handle.js';

/** A server's `_handle` on a machine. */
export class ServerHandle {
  /** Set by the server. */
  declare onconnection: (status: number, client: TcpHandle) => void;
  readonly #life: Life;
  readonly #at: BindRequest | undefined;
  readonly #onClose: () => void;
  #listener: Listener | undefined;

  /** `at` is undefined for a path or a descriptor, which are refused. */
  constructor(life: Life, at: BindRequest | undefined, onClose: () => void) {
    this.#life = life;
    this.#at = at;
    this.#onClose = onClose;
  }

  listen(): number {
    const at = this.#at;
    if (!at) return errno('ENOTSUP');
    const accept = this.#life.callback('poll', (stream: Stream) => this.#accept(stream as Socket));
    return attempt(() => {
      this.#listener = atOnce<Listener>((reply) => this.#life.kernel.tcp.listen(at, accept, reply));
      return 0;
    });
  }

  getsockname(name: SocketName): number {
    return fillName(name, this.#listener?.address);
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
