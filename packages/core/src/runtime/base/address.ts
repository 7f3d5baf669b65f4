/** A host and a port. */
export interface InetAddress {
  /** The host. In an address that a socket reports, it is an IP address. */
  host: string;
  /** The port number. */
  port: number;
}

/** The path of a Unix socket. */
export interface UnixAddress {
  /** The path of the socket file. */
  path: string;
}

/** Where a socket is bound or connected. */
export type Address = InetAddress | UnixAddress;

/** Options of a TCP connection. Other streams ignore them. */
export interface SocketOptions {
  /** Sends small writes at once (TCP_NODELAY). The default is true. */
  noDelay?: boolean | undefined;
  /** Sends TCP keep-alive probes. The default is false, unless `keepAliveDelay` is set. */
  keepAlive?: boolean | undefined;
  /**
   * The idle time in ms before the first keep-alive probe, rounded up to whole seconds. The default, 0, uses the
   * system's.
   */
  keepAliveDelay?: number | undefined;
}
