import type { Listener, Stream } from '@anyevent/core/backend';
import type { BindRequest } from '../../kernel/ports.js';
import type { Socket } from '../../kernel/socket.js';
import type { NodeProcess } from '../base/node-process.js';
import type { SocketName } from '../base/private-types.js';
import { attempt, callSync, errno, fillName } from './system-calls.js';
import { TcpHandle } from './tcp-handle.js';

/** A server's `_handle` on a machine. */
export class ServerHandle {
  /** The server sets this callback. */
  declare onconnection: (status: number, client: TcpHandle) => void;
  readonly #proc: NodeProcess;
  readonly #at: BindRequest | undefined;
  readonly #onClose: () => void;
  readonly #dropReference: () => void;
  #listener: Listener | undefined;
  #referenced = true;

  /** `at` is undefined for a path or a descriptor, which are refused. */
  constructor(proc: NodeProcess, at: BindRequest | undefined, onClose: () => void) {
    this.#proc = proc;
    this.#at = at;
    this.#onClose = onClose;
    this.#dropReference = proc.addReference(() => this.#referenced && this.#listener !== undefined);
  }

  listen(): number {
    const at = this.#at;
    if (!at) return errno('ENOTSUP');
    const accept = this.#proc.callback('poll', (stream: Stream) => this.#accept(stream as Socket));
    return attempt(() => {
      this.#listener = callSync<Listener>((reply) => this.#proc.kernel.tcp.listen(at, accept, reply));
    });
  }

  getsockname(name: SocketName): number {
    return fillName(name, this.#listener?.address);
  }

  close(): void {
    this.#listener?.close();
    this.#listener = undefined;
    this.#dropReference();
    this.#onClose();
  }

  ref(): void {
    this.#referenced = true;
  }

  unref(): void {
    this.#referenced = false;
  }

  hasRef(): boolean {
    return this.#referenced;
  }

  #accept(socket: Socket): void {
    if (this.#listener) {
      this.onconnection(0, new TcpHandle(this.#proc, socket));
    } else {
      socket.reset();
      socket.close();
    }
  }
}
