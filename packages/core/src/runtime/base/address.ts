/** A host and a port. */
export interface InetAddress {
  host: string;
  port: number;
}

/** The path of a Unix socket. */
export interface UnixAddress {
  path: string;
}

/** Where a socket is bound or connected. */
export type Address = InetAddress | UnixAddress;

/** Options of a TCP connection. Other streams ignore them. */
export interface SocketOptions {
  /** Default true. */
  noDelay?: boolean | undefined;
  /** Default false, unless there is a `keepAliveDelay`. */
  keepAlive?: boolean | undefined;
  /** The silence before the first keep-alive probe, rounded up to whole seconds. Default 0: the system's. */
  keepAliveDelay?: number | undefined;
}
