import type { Bytes } from '../base/bytes.js';
import type { Stream } from '../streams/stream.js';
import type { InetAddress, UnixAddress } from './address.js';
import type { Cancel, Reply } from './reply.js';
import type { TlsOptions } from './tls.js';

/**
 * A bound socket. After `close` its address is free, and the streams that it accepted stay open. If it is lost for
 * good, reject the Reply that gave it: core logs the error, and stops the server.
 */
export interface Listener<A = InetAddress> {
  readonly address: A;
  close(): void;
}

/** The `tcp` capability. Every `host` is an IP address: core has resolved the names. */
export interface TcpHooks {
  connect(to: InetAddress & { localAddress?: string | undefined }, reply: Reply<Stream>): Cancel;
  listen(
    at: InetAddress & { backlog?: number | undefined },
    accept: (stream: Stream) => void,
    reply: Reply<Listener>,
  ): Cancel;
}

/** The `unix` capability. `listen` replaces a stale socket file, and never a live socket or any other file. */
export interface UnixHooks {
  connect(to: UnixAddress, reply: Reply<Stream>): Cancel;
  listen(
    at: UnixAddress & { backlog?: number | undefined },
    accept: (stream: Stream) => void,
    reply: Reply<Listener<UnixAddress>>,
  ): Cancel;
}

/** A bound UDP socket. `bytes` is the backend's to keep, and `to.host` is an IP address. */
export interface DatagramSocket extends Listener {
  send(bytes: Bytes, to: InetAddress, reply: Reply<void>): Cancel;
}

/** The `udp` capability. */
export interface UdpHooks {
  bind(at: InetAddress, receive: (bytes: Bytes, from: InetAddress) => void, reply: Reply<DatagramSocket>): Cancel;
}

/** Which name servers to ask, and for how long. */
export interface DnsOptions {
  /** 'ip' or 'ip:port'. Default: the system's. */
  servers?: string[] | undefined;
  /** For the whole query; then it fails with ETIMEDOUT. Default: as long as the resolver tries. */
  timeout?: number | undefined;
}

/** What one record of each type holds. */
export interface DnsRecords {
  A: string;
  AAAA: string;
  CNAME: string;
  NS: string;
  PTR: string;
  TXT: string[];
  MX: { exchange: string; priority: number };
  SRV: { name: string; port: number; priority: number; weight: number };
}

/** The `dns` capability. An unknown name is ENOTFOUND, and a known one with no such records gives `[]`. */
export interface DnsHooks {
  /** Asks the system's resolver, hosts file included. */
  lookup(host: string, reply: Reply<string[]>): Cancel;
  /** `servers` is undefined for the system's. */
  resolve<K extends keyof DnsRecords>(
    query: { name: string; type: K; servers: string[] | undefined },
    reply: Reply<DnsRecords[K][]>,
  ): Cancel;
  /** Asks the system's resolver for the names of an address, hosts file included. */
  reverse(ip: string, reply: Reply<string[]>): Cancel;
}

/** Where a WebSocket server listens, and whom it lets in. `answerUpgrade` applies the rules. */
export interface WsListenRequest extends InetAddress {
  pathname: string | undefined;
  protocols: string[] | undefined;
  origins: string[] | '*' | undefined;
  tlsOptions: TlsOptions | undefined;
}

/** The `ws-server` capability. Its streams have no half-close: `shutdown` closes one once all was sent. */
export interface WsServerHooks {
  listen(request: WsListenRequest, accept: (stream: Stream) => void, reply: Reply<Listener>): Cancel;
}

/** The `ws-client` capability. Core has checked the URL, and times the attempt. */
export interface WsClientHooks {
  connect(
    request: { url: string; protocols: string[]; tlsOptions: TlsOptions | undefined },
    reply: Reply<Stream>,
  ): Cancel;
}
