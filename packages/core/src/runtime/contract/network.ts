import type { InetAddress, UnixAddress } from '../base/address.js';
import type { Bytes } from '../base/bytes.js';
import type { Stream } from '../stream/stream.js';
import type { Honours } from './honours.js';
import type { Cancel, Reply } from './reply.js';
import type { LaterTlsOption, LiveTls, PeerCheck, TlsOptions } from './tls.js';

/**
 * A bound socket. After `close`, its address is free, and the streams that it accepted stay open. If the socket fails
 * permanently, reject the Reply that returned it: core then logs the error and stops the server.
 */
export interface Listener<A = InetAddress> {
  readonly address: A;
  close(): void;
}

/** How a TCP listener obtains its socket. */
export interface PortOptions {
  /**
   * Lets several processes serve this port: the workers of node:cluster or pm2, or any processes where SO_REUSEPORT
   * exists.
   */
  shared?: boolean | undefined;
  /** Makes a listener on '::' refuse IPv4 connections. */
  ipv6Only?: boolean | undefined;
  /** A listening socket that this process inherited, in place of `host` and `port`. Stopping the server closes it. */
  fd?: number | undefined;
}

/**
 * The `tcp` capability. Every `host` is an IP address, because core has resolved the names. A hook that honours
 * `keepAliveDelay` makes streams whose `configure` applies it.
 */
export interface TcpHooks {
  connect: Honours<'localPort' | 'keepAliveDelay'> &
    ((
      to: InetAddress & { localAddress?: string | undefined; localPort?: number | undefined },
      reply: Reply<Stream>,
    ) => Cancel);
  /** With `fd`, the hook ignores `host` and `port`. */
  listen: Honours<keyof PortOptions | 'keepAliveDelay'> &
    ((
      at: InetAddress & PortOptions & { backlog?: number | undefined },
      accept: (stream: Stream) => void,
      reply: Reply<Listener>,
    ) => Cancel);
}

/** The `unix` capability. */
export interface UnixHooks {
  /** If the listener's backlog is full, fail with EAGAIN: core tries again. */
  connect(to: UnixAddress, reply: Reply<Stream>): Cancel;
  /** Replaces a stale socket file, and never a live socket or any other file. `close` removes only its own file. */
  listen: Honours<'mode'> &
    ((
      at: UnixAddress & { backlog?: number | undefined; mode?: number | undefined },
      accept: (stream: Stream) => void,
      reply: Reply<Listener<UnixAddress>>,
    ) => Cancel);
}

/** Options of a UDP socket. */
export interface DatagramOptions {
  /** Allows sending to a broadcast address. */
  broadcast?: boolean | undefined;
  /** Lets other sockets that also set this option bind the same address. */
  reuseAddress?: boolean | undefined;
  /** How many hops a datagram may make, from 1 to 255. Default: the system's, which for multicast is 1. */
  ttl?: number | undefined;
  multicast?:
    | {
        /** The groups to join. */
        groups?: readonly string[] | undefined;
        /** The name or an address of the interface to join and send on. Default: the one that the routes choose. */
        interface?: string | undefined;
        /** Whether members on this machine get what the socket sends. Default true. */
        loopback?: boolean | undefined;
      }
    | undefined;
}

/** A bound UDP socket. The backend may keep `bytes`, and `to.host` is an IP address. */
export interface DatagramSocket extends Listener {
  send(bytes: Bytes, to: InetAddress, reply: Reply<void>): Cancel;
}

/** The `udp` capability. */
export interface UdpHooks {
  bind: Honours<keyof DatagramOptions> &
    ((
      at: InetAddress & DatagramOptions,
      receive: (bytes: Bytes, from: InetAddress) => void,
      reply: Reply<DatagramSocket>,
    ) => Cancel);
}

/** Which name servers to ask, and for how long. */
export interface DnsOptions {
  /** The name servers, as 'ip' or 'ip:port'. The default is the system's. */
  servers?: string[] | undefined;
  /**
   * The time limit for the whole query, which then fails with ETIMEDOUT. By default, the resolver's own limit applies.
   */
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

/**
 * The `dns` capability. A name arrives as the user wrote it, so it may be international. An unknown name fails with
 * ENOTFOUND, and a known name with no such records resolves to `[]`.
 */
export interface DnsHooks {
  /** Asks the system's resolver, hosts file included. */
  lookup(host: string, reply: Reply<string[]>): Cancel;
  /**
   * `servers` is undefined for the system's. With `search`, the name is completed with the system's search domains, as
   * `lookup` would complete it.
   */
  resolve<K extends keyof DnsRecords>(
    query: { name: string; type: K; servers: string[] | undefined; search?: boolean | undefined },
    reply: Reply<DnsRecords[K][]>,
  ): Cancel;
  /** Asks the system's resolver for the names of an address, hosts file included. */
  reverse(ip: string, reply: Reply<string[]>): Cancel;
}

/** Where a WebSocket server listens, and which clients it accepts. `answerUpgrade` applies the rules. */
export interface WsListenRequest extends InetAddress {
  pathname: string | undefined;
  protocols: string[] | undefined;
  origins: string[] | '*' | undefined;
  /** The TLS options at the time the server starts. */
  tlsOptions: TlsOptions | undefined;
  /** Set together with `tlsOptions`, if the hook honours 'liveTls'. */
  liveTls?: LiveTls | undefined;
}

/**
 * The `ws-server` capability. Its streams have no half-close: `shutdown` closes the WebSocket once all output is sent.
 */
export interface WsServerHooks {
  /** A hook that honours `checkPeer` must honour `liveTls` too. */
  listen: Honours<LaterTlsOption | 'checkPeer' | 'liveTls'> &
    ((request: WsListenRequest, accept: (stream: Stream) => void, reply: Reply<Listener>) => Cancel);
}

/** A TCP connection on which nothing has been sent yet. Its other members are private to the backend. */
export interface Dialed {
  close(): void;
}

/** What a WebSocket client is asked to open. */
export interface WsConnectRequest {
  url: string;
  protocols: string[];
  tlsOptions: TlsOptions | undefined;
  /** Set if `tlsOptions.checkPeer` is, and the hook honours 'checkPeer'. */
  checkPeer?: PeerCheck | undefined;
  /** The connection that won the race, if the hook honours 'dialed'. The hook owns it from now on. */
  dialed?: Dialed | undefined;
}

/** The `ws-client` capability. Core has checked the URL, and times the attempt. */
export interface WsClientHooks {
  connect: Honours<LaterTlsOption | 'checkPeer' | 'dialed'> &
    ((request: WsConnectRequest, reply: Reply<Stream>) => Cancel);
  /** Makes a TCP connection to an IP address, so that core can race the addresses of the URL's host. */
  dial?(to: InetAddress, reply: Reply<Dialed>): Cancel;
}
