import type { Socket } from 'node:net';
import { type LiveTls, log, type TlsInfo, type TlsOptions, toAnyEventError } from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';
import { Acceptor } from './accept.js';

/** The default of node:tls. */
const HANDSHAKE_TIMEOUT = 120_000;

const handshakes = new WeakMap<Socket, TlsInfo>();

/** The result of the handshake of a socket that a TlsTerminator has accepted. */
export function tlsInfoOf(socket: Socket): TlsInfo | undefined {
  return handshakes.get(socket);
}

/** Terminates TLS for a node:http server. node:https cannot wait for reloaded options or for `checkPeer`. */
export class TlsTerminator {
  private readonly live: LiveTls;
  private readonly onSecure: (socket: Socket) => void;
  private readonly timeout: number;
  private readonly acceptors = new WeakMap<TlsOptions, Acceptor>();
  /** The connections that have not been accepted yet, and their timeouts. */
  private readonly handshaking = new Map<Socket, HostTimeout>();

  /** Throws EPROTO if the options cannot be used. A `timeout` of 0 means no limit. */
  constructor(
    initialOptions: TlsOptions,
    live: LiveTls | undefined,
    onSecure: (socket: Socket) => void,
    timeout = HANDSHAKE_TIMEOUT,
  ) {
    this.live = live ?? { current: (reply) => reply.resolve(initialOptions), checkPeer: (_, reply) => reply.resolve() };
    this.onSecure = onSecure;
    this.timeout = timeout || Infinity;
    try {
      this.acceptorFor(initialOptions).prepare();
    } catch (error) {
      throw toAnyEventError(error, 'EPROTO');
    }
  }

  close(): void {
    for (const transport of this.handshaking.keys()) this.drop(transport);
  }

  secure(transport: Socket): void {
    const { live, onSecure } = this;
    const drop = (): void => this.drop(transport);
    this.handshaking.set(transport, new HostTimeout(this.timeout, drop));
    transport.on('error', drop).on('close', drop);
    const handshake = (options: TlsOptions): void => {
      if (transport.destroyed) return;
      this.acceptorFor(options).accept(transport, {
        failed: drop,
        secure: (socket, info) => {
          const resolve = (): void => {
            handshakes.set(socket, info);
            if (this.stopWaiting(transport) && !socket.destroyed) onSecure(socket);
          };
          const reject = (reason: unknown): void => {
            log.info(`checkPeer refused ${socket.remoteAddress}: ${toAnyEventError(reason).message}`);
            drop();
          };
          live.checkPeer(info, { resolve, reject });
        },
      });
    };
    live.current({ resolve: handshake, reject: drop });
  }

  private drop(transport: Socket): void {
    if (this.stopWaiting(transport)) transport.destroy();
  }

  private stopWaiting(transport: Socket): boolean {
    this.handshaking.get(transport)?.stop();
    return this.handshaking.delete(transport);
  }

  private acceptorFor(options: TlsOptions): Acceptor {
    const logError = ({ message }: Error): void =>
      log.error(`a server refuses clients until its tlsOptions are fixed: ${message}`);
    const acceptor =
      this.acceptors.get(options) ??
      new Acceptor({ ...options, alpn: options.alpn?.length ? options.alpn : ['http/1.1'] }, logError);
    this.acceptors.set(options, acceptor);
    return acceptor;
  }
}
