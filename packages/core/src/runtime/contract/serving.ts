import type { InetAddress } from '../base/address.js';
import type { Stream } from '../stream/stream.js';
import type { Honours } from './honours.js';
import type { MessageLink, MessageSettings } from './messages.js';
import type { Listener } from './network.js';
import type { Cancel, Reply } from './reply.js';
import type { LaterTlsOption, LiveTls, TlsInfo, TlsOptions } from './tls.js';

/** The head of a request, as it was sent. */
export interface RequestHead {
  /** The request method, such as 'GET'. */
  readonly method: string;
  /** The request target, with its query and not decoded. */
  readonly target: string;
  /** Alternating names, in any letter case, and values. Both are Latin-1. */
  readonly rawHeaders: readonly string[];
}

/** The head of a reply, which core has checked. The backend adds `Date`, `Keep-Alive` and the framing. */
export interface ReplyHead {
  /** The status code. */
  readonly status: number;
  /** Alternating names and values, to be sent as Latin-1. The backend may keep and change the list. */
  readonly headers: string[];
  /** The `Content-Length` to send. Without one, a streamed body uses chunked encoding. */
  readonly length: number | undefined;
  /** Whether to send `Connection: close`, and end the connection after this reply. */
  readonly close: boolean;
}

/**
 * One request that `screenRequest` has accepted. Its members must stay readable after it has ended. Core answers it at
 * most once, with `respond`, `stream` or `upgrade`, at any time before its end, and often inside `HttpEvents.request`.
 */
export interface HttpExchange extends RequestHead {
  /**
   * Core sets this inside `HttpEvents.request`. Call `ended` once, at any time, even inside a method. Pass nothing when
   * the whole reply has left the process, and an error if the client has disconnected, half-closed or been
   * disconnected.
   */
  listener:
    | {
        /** Reports that the exchange is over. */
        ended(error?: unknown): void;
      }
    | undefined;
  /** The client's address. Core may read it after the exchange has ended. */
  readonly remoteAddress: InetAddress | undefined;
  /** The result of the connection's TLS handshake, if the backend can tell. Core reads it only if the handler does. */
  readonly tls?: TlsInfo | undefined;
  /** Whether this is a WebSocket's opening request, as `screenRequest` reported. */
  readonly isOpening: boolean;
  /**
   * The body, if there is one. Core only reads it, and always closes it. The backend then discards the rest and
   * continues.
   */
  readonly body: Stream | undefined;
  /** Sends a whole reply of at most 64 KiB. A string is sent as UTF-8. Bytes are valid only during the call. */
  respond(head: ReplyHead, body: string | Uint8Array | undefined): void;
  /**
   * Begins a streamed reply. Core writes the body to the stream, checks it against `length`, and ends it with
   * `shutdown`. A `close` without a `shutdown` must abort the connection.
   */
  stream(head: ReplyHead): Stream;
  /**
   * Accepts an opening request, whose key and version core has checked. Calls `opened`, unless the client has
   * disconnected.
   */
  upgrade(
    head: {
      /** The selected subprotocol, if there is one. */
      protocol: string | undefined;
      /** Further header fields, as alternating names and values. */
      headers: string[];
    },
    opened: (link: MessageLink) => void,
  ): void;
}

/** Where and how an HTTP server listens. */
export interface HttpListenRequest extends InetAddress {
  /** Lets several processes serve this port, as for `TcpHooks.listen`. */
  shared: boolean | undefined;
  /** A Unix socket to listen on, as `UnixHooks.listen` does. The hook then ignores `host` and `port`. */
  path?: string | undefined;
  /** The permissions of that socket. */
  mode?: number | undefined;
  /** An inherited socket to listen on, as `TcpHooks.listen` does. The hook then ignores `host` and `port`. */
  fd?: number | undefined;
  /** The TLS options at the time the server starts. */
  tlsOptions: TlsOptions | undefined;
  /** Set together with `tlsOptions`. */
  liveTls: LiveTls | undefined;
  /**
   * The time limit for a head, and for a body or a reply that makes no progress. The backend enforces it. 0 is no
   * limit.
   */
  timeout: number;
  /** The limits and options of the WebSockets that the server accepts. */
  webSocket: MessageSettings;
}

/** What an HTTP server reports. */
export interface HttpEvents {
  /**
   * Hands a request to core, and never throws. Call it only from an I/O event, because the user's handler may run
   * inside it.
   */
  request(exchange: HttpExchange): void;
  /** Call this once after the listener's `close`, when every exchange has ended and no more can arrive. */
  drained(): void;
}

/**
 * A server's socket. `close` frees the address, and ends each connection when it becomes idle. Core closes the
 * WebSockets. On a Unix socket, `address` is `{ path }`.
 */
export interface HttpListener extends Listener {
  /** Aborts the remaining connections, except WebSockets. Core calls it only after `close`. */
  cut(): void;
}

/** The `http-server` capability. */
export interface HttpServerHooks {
  /** Starts a server, which reports its requests to `events`. */
  listen: Honours<LaterTlsOption | 'checkPeer' | 'shared' | 'path' | 'mode' | 'fd'> &
    ((request: HttpListenRequest, events: HttpEvents, reply: Reply<HttpListener>) => Cancel);
}
