import { SocketAddress } from 'node:net';
import type { InetAddress } from '@anyevent/core/backend';

/** A uWS response. Only recent releases report the port. */
interface Connected {
  getRemoteAddress(): ArrayBuffer;
  getRemotePort?(): number;
}

/** IPv4 is a 32-bit integer, which takes no memory of its own. It is undefined if the peer had already disconnected. */
export type PackedHost = number | string | undefined;

/** The address of a peer, read while uWS still knows it, and formatted only on demand. */
export class PeerAddress {
  private readonly bytes: ArrayBuffer;
  readonly port: number;

  constructor(socket: Connected) {
    this.bytes = socket.getRemoteAddress();
    this.port = socket.getRemotePort?.() ?? 0;
  }

  equals(other: PeerAddress): boolean {
    return this.port === other.port && Buffer.from(this.bytes).equals(Buffer.from(other.bytes));
  }

  get host(): PackedHost {
    const { bytes } = this;
    if (bytes.byteLength === 0) return undefined;
    if (bytes.byteLength === 4) return new DataView(bytes).getInt32(0);
    const inFull = Buffer.from(bytes)
      .toString('hex')
      .replace(/.{4}(?=.)/g, '$&:');
    return new SocketAddress({ address: inFull, family: 'ipv6' }).address;
  }

  toAddress(): InetAddress | undefined {
    return unpackAddress(this.host, this.port);
  }
}

export function unpackAddress(host: PackedHost, port: number): InetAddress | undefined {
  if (typeof host !== 'number') return host === undefined ? undefined : { host, port };
  return { host: `${host >>> 24}.${(host >>> 16) & 255}.${(host >>> 8) & 255}.${host & 255}`, port };
}

/**
 * The addresses of a server's clients. Asking uWS costs a quarter of a small request, and cannot wait until a handler wants
 * to know. So while every connection has come from one address, as from a reverse proxy, only a new connection is asked.
 */
export class Peers {
  private only: PeerAddress | undefined = undefined;
  private differ = false;

  connected(socket: Connected): void {
    if (this.differ) return;
    const peer = new PeerAddress(socket);
    this.only ??= peer;
    this.differ = !peer.equals(this.only);
  }

  addressOf(socket: Connected): PeerAddress {
    return this.only && !this.differ ? this.only : new PeerAddress(socket);
  }
}
