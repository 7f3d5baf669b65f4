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
  /** The address that the socket is bound to, with the actual port. */
  readonly address: A;
  /** Closes the socket, and frees its address. */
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
  /** Makes one connection to one address, and resolves `reply` with its stream. */
  connect: Honours<'localPort' | 'keepAliveDelay'> &
    ((
      to: InetAddress & {
        /** The IP address to connect from. */
        localAddress?: string | undefined;
        /** The port to connect from. */
        localPort?: number | undefined;
      },
      reply: Reply<Stream>,
    ) => Cancel);
  /** With `fd`, the hook ignores `host` and `port`. */
  listen: Honours<keyof PortOptions | 'keepAliveDelay'> &
    ((
      at: InetAddress &
        PortOptions & {
          /** The length of the queue of connections that wait to be accepted. */
          backlog?: number | undefined;
        },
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
      at: UnixAddress & {
        /** The length of the queue of connections that wait to be accepted. */
        backlog?: number | undefined;
        /** The permissions of the socket file. */
        mode?: number | undefined;
      },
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
  /** The multicast groups to join, and how to send to groups. */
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
  /** Sends one datagram, and resolves `reply` once it is sent. */
  send(bytes: Bytes, to: InetAddress, reply: Reply<void>): Cancel;
}

/** The `udp` capability. */
export interface UdpHooks {
  /** Binds a socket, and calls `receive` with each datagram that arrives. */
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
  /** An IPv4 address. */
  A: string;
  /** An IPv6 address. */
  AAAA: string;
  /** The canonical name for which the queried name is an alias. */
  CNAME: string;
  /** The host name of a name server. */
  NS: string;
  /** The host name that the record points to. */
  PTR: string;
  /** The strings of one text record. */
  TXT: string[];
  /** A mail server. */
  MX: {
    /** The server's host name. */
    exchange: string;
    /** The server's priority. Lower numbers are tried first. */
    priority: number;
  };
  /** A server that offers a service. */
  SRV: {
    /** The server's host name. */
    name: string;
    /** The server's port. */
    port: number;
    /** The server's priority. Lower numbers are tried first. */
    priority: number;
    /** The server's relative share of the connections, among the servers of its priority. */
    weight: number;
  };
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
    query: {
      /** The name to look up. */
      name: string;
      /** The type of the records to return. */
      type: K;
      /** The name servers to ask, as 'ip' or 'ip:port'. */
      servers: string[] | undefined;
      /** Whether to complete the name with the system's search domains. */
      search?: boolean | undefined;
    },
    reply: Reply<DnsRecords[K][]>,
  ): Cancel;
  /** Asks the system's resolver for the names of an address, hosts file included. */
  reverse(ip: string, reply: Reply<string[]>): Cancel;
}

/** Where a WebSocket server listens, and which clients it accepts. `answerUpgrade` applies the rules. */
export interface WsListenRequest extends InetAddress {
  /** The only path to serve. If it is undefined, all paths are served. */
  pathname: string | undefined;
  /** The subprotocols that the server supports, in order of preference. */
  protocols: string[] | undefined;
  /** The origins to accept. If it is undefined, the host in `Origin` must match the host in `Host`. */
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
  /** Closes a connection that core will not use. */
  close(): void;
}

/** What a WebSocket client is asked to open. */
export interface WsConnectRequest {
  /** The ws or wss URL. */
  url: string;
  /** The subprotocols to offer, in order of preference. */
  protocols: string[];
  /** The TLS settings for a wss URL. */
  tlsOptions: TlsOptions | undefined;
  /** Set if `tlsOptions.checkPeer` is, and the hook honours 'checkPeer'. */
  checkPeer?: PeerCheck | undefined;
  /** The connection that won the race, if the hook honours 'dialed'. The hook owns it from now on. */
  dialed?: Dialed | undefined;
}

/** The `ws-client` capability. Core has checked the URL, and times the attempt. */
export interface WsClientHooks {
  /** Opens a WebSocket, and resolves `reply` with its stream once the handshake has succeeded. */
  connect: Honours<LaterTlsOption | 'checkPeer' | 'dialed'> &
    ((request: WsConnectRequest, reply: Reply<Stream>) => Cancel);
  /** Makes a TCP connection to an IP address, so that core can race the addresses of the URL's host. */
  dial?(to: InetAddress, reply: Reply<Dialed>): Cancel;
}
