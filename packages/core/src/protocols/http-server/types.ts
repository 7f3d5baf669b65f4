import type { Server } from '../../io/index.js';
import type {
  ByteStream,
  Bytes,
  Cancellable,
  Future,
  InetAddress,
  TlsOptions,
  Wait,
  WebSocketSettings,
} from '../../runtime/index.js';
import type { MessageSocket } from '../websocket/message-socket.js';

/** Where `httpServer` listens, and its limits. */
export interface HttpServerOptions extends Cancellable {
  /** Default 127.0.0.1. */
  host?: string | undefined;
  /** Default 0: any free port. */
  port?: number | undefined;
  /** Several processes serve this port, as for `tcpServer`. */
  shared?: boolean | undefined;
  tlsOptions?: TlsOptions | undefined;
  /** For a head, and for a body or a reply that makes no progress. Default 60,000, and 0 is none. */
  timeout?: number | undefined;
  /** Default 16 MiB. */
  maxBodySize?: number | undefined;
  /** For WebSockets, as in `wsServer`. */
  origins?: string[] | '*' | undefined;
  webSocket?: WebSocketSettings | undefined;
}

/** `stop()` frees the port, closes connections as they fall idle, and leaves WebSockets open. */
export interface HttpServer extends Server {
  /** Stops listening, finishes the requests under way, and closes WebSockets with 1001. Cancelling it cuts them. */
  close(options?: Cancellable): Future<void>;
}

/** What a handler is asked. It stays readable after the handler has waited. */
export interface ServerRequest {
  readonly method: string;
  /** As sent: the path and the query. */
  readonly target: string;
  /** The target up to `?`, not decoded. */
  readonly path: string;
  readonly query: URLSearchParams;
  /** Lower-case names, with repeats joined. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly remoteAddress: InetAddress | undefined;
  readonly secure: boolean;
  /** Aborts if the client goes away before its response is complete. */
  readonly signal: AbortSignal;
  /** The subprotocols offered, if this is a WebSocket's opening request. Otherwise undefined. */
  readonly webSocketProtocols: readonly string[] | undefined;
  /** The whole body. Over `maxBodySize` it is ENOSPC. */
  body(): Future<Bytes>;
  /** The whole body as UTF-8, or EBADMSG. */
  text(): Future<string>;
  /** The whole body as JSON, or EBADMSG. */
  json<T = unknown>(): Future<T>;
  /** The body as it comes, in place of the three above. `maxSize` defaults to `maxBodySize`. */
  stream(options?: { maxSize?: number | undefined }): ByteStream;
}

/** An array gives one header line for each item, and undefined gives none. */
export type ReplyHeaders = Record<string, string | number | readonly string[] | undefined>;

/** A stream or an iterable is sent as it comes, and then closed. */
export type ReplyBody = string | Uint8Array | ByteStream | AsyncIterable<string | Uint8Array> | null;

/** A response, by default with status 200; or the acceptance of a WebSocket. */
export type ServerReply =
  | {
      status?: number | undefined;
      headers?: ReplyHeaders | undefined;
      body?: ReplyBody | undefined;
      webSocket?: undefined;
    }
  | {
      webSocket: (socket: MessageSocket) => unknown;
      protocol?: string | undefined;
      headers?: ReplyHeaders | undefined;
      status?: undefined;
      body?: undefined;
    };

export type Handler = (
  request: ServerRequest,
) => ServerReply | PromiseLike<ServerReply> | Generator<Wait, ServerReply, unknown>;
