import type { Server } from '../../io/index.js';
import type {
  Address,
  ByteStream,
  Bytes,
  Cancellable,
  Future,
  InetAddress,
  TlsInfo,
  TlsOptions,
  Wait,
  WebSocketSettings,
} from '../../runtime/index.js';
import type { MessageSocket } from '../websocket/message-socket.js';

/** Where `httpServer` listens, and its limits. */
export interface HttpServerOptions extends Cancellable {
  /** The address to listen on. The default is 127.0.0.1. */
  host?: string | undefined;
  /** The port to listen on. The default, 0, picks any free port. */
  port?: number | undefined;
  /** Lets several processes serve this port, as for `tcpServer`. */
  shared?: boolean | undefined;
  /** Serves HTTPS with these settings. */
  tlsOptions?: TlsOptions | undefined;
  /**
   * The time limit for a request's head, and for a body or a reply that makes no progress. The default is 60,000 ms,
   * and 0 is no limit.
   */
  timeout?: number | undefined;
  /** The largest request body, in bytes. The default is 16 MiB. */
  maxBodySize?: number | undefined;
  /** The origins that may open a WebSocket, as for `wsServer`. */
  origins?: string[] | '*' | undefined;
  /** The settings of the WebSockets that the server accepts. */
  webSocket?: WebSocketSettings | undefined;
  /** A listening socket that this process inherited, in place of `host` and `port`. */
  fd?: number | undefined;
  /**
   * Is called in place of logging a failure of the handler, its reply, its body or its WebSocket callback. If no reply has
   * started, a returned reply replaces the 500, and its status defaults to 500. A returned promise is not waited for.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: the callback may have no return statement
  onError?: ((error: unknown, request: ServerRequest) => ServerReply | undefined | void) | undefined;
}

/**
 * A listening HTTP server. `stop()` frees the port, closes connections as they become idle, and leaves WebSockets open.
 */
export interface HttpServer<A extends Address = InetAddress> extends Server<A> {
  /**
   * Stops listening, finishes the requests in progress, and closes WebSockets with 1001. Cancelling it aborts them all.
   */
  close(options?: Cancellable): Future<void>;
  /** Sends a copy of the message to every open WebSocket of this server that subscribes to the topic. */
  publish(topic: string, message: string | Uint8Array): void;
  /** Returns the number of open WebSockets of this server that subscribe to the topic. */
  subscriberCount(topic: string): number;
}

/** How an exchange ended. */
export interface ReplyOutcome {
  /** The status that was sent, or undefined if no reply was started. */
  status: number | undefined;
  /** Whether the whole reply has left the process. */
  complete: boolean;
}

/** The request that a handler receives. It stays readable after the handler has waited. */
export interface ServerRequest {
  /** The request method, such as 'GET'. */
  readonly method: string;
  /** The path and the query, as sent. */
  readonly target: string;
  /** The target up to `?`, not decoded. */
  readonly path: string;
  /** The parameters after the `?` of the target. */
  readonly query: URLSearchParams;
  /** The headers, by their lower-case names. Repeated headers are joined. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** The peer's address, which behind a proxy is the proxy's. It is undefined on a Unix socket. */
  readonly remoteAddress: InetAddress | undefined;
  /** Whether the connection uses TLS. */
  readonly secure: boolean;
  /** Aborts if the client disconnects before its response is complete. */
  readonly signal: AbortSignal;
  /** Aborts with ECANCELED when `server.close()` is called or `signal` aborts. An endless reply should then finish. */
  readonly closing: AbortSignal;
  /** Is ready when the exchange is over. It never fails. */
  readonly finished: Future<ReplyOutcome>;
  /** The result of the connection's TLS handshake. It is undefined without TLS, and where uWS serves natively. */
  readonly tls: TlsInfo | undefined;
  /** The offered subprotocols if this is a WebSocket's opening request, and otherwise undefined. */
  readonly webSocketProtocols: readonly string[] | undefined;
  /** Reads the whole body. A body over `maxBodySize` fails with ENOSPC. */
  body(): Future<Bytes>;
  /** Reads the whole body as UTF-8. Invalid text fails with EBADMSG. */
  text(): Future<string>;
  /** Reads the whole body as JSON. Invalid JSON fails with EBADMSG. */
  json<T = unknown>(): Future<T>;
  /** Returns the body as a stream, in place of `body`, `text` and `json`. `maxSize` defaults to `maxBodySize`. */
  stream(options?: {
    /** The limit on the body, in bytes. */
    maxSize?: number | undefined;
  }): ByteStream;
}

/** The headers of a reply. An array sends one line for each item, and undefined sends none. */
export type ReplyHeaders = Record<string, string | number | readonly string[] | undefined>;

/** The body of a reply. A stream or an iterable is sent as its pieces arrive, and is then closed. */
export type ReplyBody = string | Uint8Array | ByteStream | AsyncIterable<string | Uint8Array> | null;

/** What a handler returns: a response, by default with status 200, or the acceptance of a WebSocket. */
export type ServerReply =
  | {
      /** The status code. The default is 200. */
      status?: number | undefined;
      /** The response's header fields. */
      headers?: ReplyHeaders | undefined;
      /** The response's body. A string is sent as UTF-8. */
      body?: ReplyBody | undefined;
      /** Is not allowed in an ordinary response. */
      webSocket?: undefined;
    }
  | {
      /** Accepts the WebSocket, and receives it once it is open. */
      webSocket: (socket: MessageSocket) => unknown;
      /** The subprotocol to select, which must be one of `request.webSocketProtocols`. */
      protocol?: string | undefined;
      /** Further header fields for the 101 response. */
      headers?: ReplyHeaders | undefined;
      /** Is not allowed together with `webSocket`. */
      status?: undefined;
      /** Is not allowed together with `webSocket`. */
      body?: undefined;
    };

export type Handler = (
  request: ServerRequest,
) => ServerReply | PromiseLike<ServerReply> | Generator<Wait, ServerReply, unknown>;
