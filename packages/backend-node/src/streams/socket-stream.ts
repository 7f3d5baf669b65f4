import type { Socket } from 'node:net';
import type { Address, Loop, SocketOptions } from '@anyevent/core/backend';
import { NodeStream } from './node-stream.js';

/** The two ends of a Unix socket. The one that did not bind has the path ''. */
export interface UnixEnds {
  local: string;
  remote: string;
}

/** A connected TCP or Unix socket, made with `allowHalfOpen`. */
export class SocketStream extends NodeStream {
  declare protected readonly input: Socket;
  private local: Address | undefined;
  private readonly remote: Address | undefined;

  constructor(loop: Loop, socket: Socket, unix?: UnixEnds) {
    super(loop, socket, socket);
    this.local = unix && { path: unix.local };
    // Asked now, as the system forgets the peer when the connection is reset.
    this.remote = unix ? { path: unix.remote } : inetAddress(socket.remoteAddress, socket.remotePort);
    socket.unref();
    this.adopt();
  }

  get kind(): 'socket' {
    return 'socket';
  }

  override get localAddress(): Address | undefined {
    this.local ??= inetAddress(this.input.localAddress, this.input.localPort);
    return this.local;
  }

  override get remoteAddress(): Address | undefined {
    return this.remote;
  }

  override configure(options: SocketOptions): void {
    configureSocket(this.input, options);
  }

  protected override inputEnded(): void {
    // Node closes a socket by itself once both directions have ended, and then cannot tell.
    this.local = this.localAddress;
    super.inputEnded();
  }
}

export function configureSocket(
  socket: Partial<Pick<Socket, 'setNoDelay' | 'setKeepAlive'>>,
  { noDelay, keepAlive }: SocketOptions,
): void {
  if (noDelay !== undefined) socket.setNoDelay?.(noDelay);
  if (keepAlive !== undefined) socket.setKeepAlive?.(keepAlive);
}

export function inetAddress(host: string | undefined, port: number | undefined): Address | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}
