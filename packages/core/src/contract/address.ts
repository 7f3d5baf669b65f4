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
  /** Default false. */
  keepAlive?: boolean | undefined;
}
