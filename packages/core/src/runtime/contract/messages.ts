import type { InetAddress, SocketOptions } from '../base/address.js';
import type { Bytes } from '../base/bytes.js';
import type { Honours } from './honours.js';
import type { Listener, WsClientHooks, WsConnectRequest, WsListenRequest } from './network.js';
import type { Cancel, Reply } from './reply.js';
import type { LaterTlsOption } from './tls.js';

/** The limits and options of a MessageSocket. */
export interface WebSocketSettings {
  /** The size of the longest incoming message. A longer one closes the socket with 1009. Default 16 MiB. */
  maxMessageSize?: number | undefined;
  /** The number of unsent bytes above which the socket is aborted with ENOSPC. Default 64 MiB. */
  maxWriteBuffer?: number | undefined;
  /** Pings a silent peer after this many ms, and aborts with ETIMEDOUT after as many again. Default 0: off. */
  heartbeat?: number | undefined;
  /** Whether to negotiate permessage-deflate. Default false. */
  compress?: boolean | undefined;
}

/** The settings, with their defaults. Core enforces the first three: a backend only sizes its own limits by them. */
export type MessageSettings = { readonly [Name in keyof WebSocketSettings]-?: NonNullable<WebSocketSettings[Name]> };

/**
 * An open WebSocket, as a backend hands it to core. Core builds a MessageSocket or a byte stream on it, and calls none of
 * its methods after `destroy` or `ended`.
 */
export interface MessageLink {
  /** Core sets the listener inside the call that hands the link over. Report nothing before that call. */
  listener: MessageListener | undefined;
  /** The subprotocol that the handshake selected, if any. */
  readonly protocol: string | undefined;
  /** The peer's address, if the backend knows it. */
  readonly remoteAddress: InetAddress | undefined;
  /** The number of bytes of messages that have not left the process. */
  readonly buffered: number;
  /** For a link with no `pause`: the number of unread bytes at which core closes it. Default 64 MiB. */
  readonly maxUnread?: number | undefined;
  /** Queues one message, however much is buffered. Bytes are lent for this call only. */
  send(message: string | Uint8Array): void;
  /**
   * Calls `write`, which makes `count` calls of `send`, and sends those messages in one write. Their bytes never change
   * afterwards, and other links often get the same messages next, so a backend can keep their frames and use them again.
   */
  cork?(write: () => void, count: number): void;
  /** Sends a ping. `heartbeat` needs this method. */
  ping?(): void;
  /** Stops reading from the peer until `resume`. A few more messages may arrive. */
  pause?(): void;
  /** Continues reading after `pause`. */
  resume?(): void;
  /**
   * Sends a close frame after all messages, and ends the connection once the peer has answered. Core limits that wait.
   * 1005 stands for no code. The method may throw ENOTSUP for a code that the runtime cannot send.
   */
  close(code: number, reason: string): void;
  /** Aborts the connection at once. */
  destroy(): void;

  // Only a byte stream uses the following members.

  /** The local address of the connection, if the backend knows it. */
  readonly localAddress?: InetAddress | undefined;
  /** The stream accepts writes while `buffered` is below this number. By default it waits until `buffered` is 0. */
  readonly sendWindow?: number | undefined;
  /** True while the link does not know yet whether a message has left the process. Report `sent` once it knows. */
  readonly hasUnconfirmedSend?: boolean | undefined;
  /** True from `close` until the close frame has left the process. Report `sent` when it has. */
  readonly isClosePending?: boolean | undefined;
  /** Applies the options that are set to the underlying socket. */
  configure?(options: SocketOptions): void;
  /** Follows `close`. Aborts the connection once `ms` pass without progress, and does not keep the process alive. */
  linger?(ms: number): void;
}

/** The events of a MessageLink. A link may report all but messages from inside its own methods. */
export interface MessageListener {
  /** Core keeps the bytes. Call this only from an I/O event, because the user's callback may run inside the call. */
  message(message: string | Bytes): void;
  /** A link may call this in place of `message`, for text too. The bytes are lent for this call only. */
  payload?(bytes: Bytes): void;
  /** The peer is alive: a ping, a pong or part of a message has arrived. Only a `heartbeat` needs this event. */
  heard(): void;
  /** `buffered` has fallen because bytes have left the process, and not because they were dropped. */
  sent(): void;
  /** A write has failed, and `ended` will follow. A link need not report this event. */
  writeFailed?(cause: unknown): void;
  /** An invalid or oversized message has arrived, and `closing` will follow. A link need not report this event. */
  readFailed?(error: unknown): void;
  /** The peer's close frame has arrived and the link answers it, or the link has sent its own for an invalid frame. */
  closing(code: number, reason: string): void;
  /** The connection has ended. Without a close frame, core reports `error`, or ECONNRESET if there is none. */
  ended(error?: unknown): void;
}

/** The `ws-messages` capability: a client that keeps message boundaries. It throws ENOTSUP for what it cannot do. */
export interface WsMessageHooks {
  /** Core has checked `headers`. */
  connect: Honours<LaterTlsOption | 'checkPeer' | 'dialed'> &
    ((
      request: WsConnectRequest & {
        /** Further header fields for the opening request. */
        headers: Record<string, string>;
        /** The socket's limits and options. */
        settings: MessageSettings;
      },
      reply: Reply<MessageLink>,
    ) => Cancel);
  /** Makes a TCP connection to an IP address, as `WsClientHooks.dial` does. */
  dial?: WsClientHooks['dial'];
}

/** A WebSocket server that accepts links. `deriveWsServer` makes the `ws-server` capability from it. */
export interface WsLinkServerHooks {
  /** Starts a server, and calls `accept` with each WebSocket once it is open. */
  listen: Honours<LaterTlsOption | 'checkPeer' | 'liveTls'> &
    ((
      request: WsListenRequest & {
        /** The limits and options of the accepted sockets. */
        settings: MessageSettings;
      },
      accept: (link: MessageLink) => void,
      reply: Reply<Listener>,
    ) => Cancel);
}
