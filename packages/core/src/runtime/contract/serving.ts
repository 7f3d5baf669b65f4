import type { InetAddress } from '../base/address.js';
import type { Stream } from '../stream/stream.js';
import type { Honours } from './honours.js';
import type { MessageLink, MessageSettings } from './messages.js';
import type { Listener } from './network.js';
import type { Cancel, Reply } from './reply.js';
import type { LaterTlsOption, LiveTls, TlsOptions } from './tls.js';

/** The head of a request, as it was sent. */
export interface RequestHead {
  readonly method: string;
  readonly target: string;
  /** Names, in any case, and their values, in turn. Both are Latin-1. */
  readonly rawHeaders: readonly string[];
}

/** The head of a reply, which core has checked. The backend adds `Date`, and the framing. */
export interface ReplyHead {
  readonly status: number;
  /** Names and values in turn, to be sent as Latin-1. The list is the backend's to keep. */
  readonly headers: string[];
  /** The `Content-Length` to send. Without one, a streamed body goes in chunks. */
  readonly length: number | undefined;
  /** Say `Connection: close`, and end the connection after this reply. */
  readonly close: boolean;
}

/**
 * One request, which `screenRequest` has passed. It stays readable for good. Core answers it once at most, with
 * `respond`, `stream` or `upgrade`, at any time before its end: often inside the call that handed it over.
 */
export interface HttpExchange extends RequestHead {
  /**
   * Core sets it inside the call that hands the exchange over. Call `ended` once, at any time, also inside a method: with
   * nothing when the whole reply has left the process, or with an error if the client has gone, half-closed or been cut.
   */
  listener: { ended(error?: unknown): void } | undefined;
  /** Core may ask after the end. */
  readonly remoteAddress: InetAddress | undefined;
  /** Whether `screenRequest` said 'opening'. */
  readonly isOpening: boolean;
  /** The body, if there is one. Core only reads it, and always closes it: then discard the rest, and go on. */
  readonly body: Stream | undefined;
  /** A whole reply, with 64 KiB at most; a string goes as UTF-8, and bytes are only lent. With no `body`, send none. */
  respond(head: ReplyHead, body: string | Uint8Array | undefined): void;
  /**
   * Begins a reply. Core writes its body to the stream, holding it to `length`, and ends it with `shutdown`. A `close`
   * with no `shutdown` before it cuts the connection.
   */
  stream(head: ReplyHead): Stream;
  /** Accepts an opening request, whose key and version core has checked. Calls `opened`, unless the client has gone. */
  upgrade(head: { protocol: string | undefined; headers: string[] }, opened: (link: MessageLink) => void): void;
}

/** Where and how an HTTP server listens. */
export interface HttpListenRequest extends InetAddress {
  shared: boolean | undefined;
  /** As they are at the start. */
  tlsOptions: TlsOptions | undefined;
  /** Comes with `tlsOptions`. */
  liveTls: LiveTls | undefined;
  /** For a head, and for a body or a reply that the client lets stall. 0 is none. The backend does the timing. */
  timeout: number;
  webSocket: MessageSettings;
}

/** What an HTTP server reports. */
export interface HttpEvents {
  /** Call it only from the host's event: the user's handler may run inside this call. It never throws. */
  request(exchange: HttpExchange): void;
  /** Once, after the listener's `close`: every exchange has ended, and no more will come. */
  drained(): void;
}

/** `close` frees the address, and ends each connection as it falls idle. WebSockets are core's to close. */
export interface HttpListener extends Listener {
  /** After `close`: cuts the connections that are left, but for WebSockets. */
  cut(): void;
}

/** The `http-server` capability. */
export interface HttpServerHooks {
  listen: Honours<LaterTlsOption | 'checkPeer' | 'shared'> &
    ((request: HttpListenRequest, events: HttpEvents, reply: Reply<HttpListener>) => Cancel);
}
