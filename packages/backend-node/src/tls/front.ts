import type { Socket } from 'node:net';
import { type LiveTls, log, type TlsOptions, toAnyEventError } from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';
import { Acceptor } from './accept.js';

/** As long as node:tls allows by default. */
const HANDSHAKE_TIMEOUT = 120_000;

/** TLS in front of a server of node:http. node:https has no place to wait for the options, or for the verdict on a client. */
export class TlsFront {
  private readonly first: TlsOptions;
  private readonly live: LiveTls | undefined;
  private readonly admit: (socket: Socket) => void;
  private readonly timeout: number;
  private readonly acceptors = new WeakMap<TlsOptions, Acceptor>();
  /** The connections that have not been let in yet, and their time limits. */
  private readonly waiting = new Map<Socket, HostTimeout>();

  /** Throws EPROTO if the options cannot be used. A `timeout` of 0 is none. */
  constructor(
    first: TlsOptions,
    live: LiveTls | undefined,
    admit: (socket: Socket) => void,
    timeout = HANDSHAKE_TIMEOUT,
  ) {
    this.first = first;
    this.live = live;
    this.admit = admit;
    this.timeout = timeout || Infinity;
    try {
      this.acceptorFor(first).prepare();
    } catch (error) {
      throw toAnyEventError(error, 'EPROTO');
    }
  }

  close(): void {
    for (const wire of this.waiting.keys()) this.refuse(wire);
  }

  secure(wire: Socket): void {
    const { live, admit } = this;
    const refuse = (): void => this.refuse(wire);
    this.waiting.set(wire, new HostTimeout(this.timeout, refuse));
    wire.on('error', refuse).on('close', refuse);
    const handshake = (options: TlsOptions): void => {
      if (wire.destroyed) return;
      this.acceptorFor(options).accept(wire, {
        failed: refuse,
        secure: (socket, info) => {
          const resolve = (): void => {
            if (this.stopWaiting(wire) && !socket.destroyed) admit(socket);
          };
          const reject = (reason: unknown): void => {
            log.info(`checkPeer refused ${socket.remoteAddress}: ${toAnyEventError(reason).message}`);
            refuse();
          };
          if (live) live.checkPeer(info, { resolve, reject });
          else resolve();
        },
      });
    };
    if (live) live.current({ resolve: handshake, reject: refuse });
    else handshake(this.first);
  }

  private refuse(wire: Socket): void {
    if (this.stopWaiting(wire)) wire.destroy();
  }

  private stopWaiting(wire: Socket): boolean {
    this.waiting.get(wire)?.stop();
    return this.waiting.delete(wire);
  }

  private acceptorFor(options: TlsOptions): Acceptor {
    const complain = ({ message }: Error): void =>
      log.error(`a server refuses clients until its tlsOptions are fixed: ${message}`);
    const acceptor =
      this.acceptors.get(options) ??
      new Acceptor({ ...options, alpn: options.alpn?.length ? options.alpn : ['http/1.1'] }, complain);
    this.acceptors.set(options, acceptor);
    return acceptor;
  }
}
