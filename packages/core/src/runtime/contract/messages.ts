import type { InetAddress } from '../base/address.js';
import type { Bytes } from '../base/bytes.js';
import type { Honours } from './honours.js';
import type { WsClientHooks, WsConnectRequest } from './network.js';
import type { Cancel, Reply } from './reply.js';
import type { LaterTlsOption } from './tls.js';

/** The limits and habits of a WebSocket that keeps messages apart. */
export interface WebSocketSettings {
  /** Default 16 MiB. A longer message closes the socket with 1009. */
  maxMessageSize?: number | undefined;
  /** Unsent bytes above which the socket is cut with ENOSPC. Default 64 MiB. */
  maxWriteBuffer?: number | undefined;
  /** Pings a silent peer after this long, and cuts it with ETIMEDOUT after as long again. Default 0: off. */
  heartbeat?: number | undefined;
  /** permessage-deflate. Default false. */
  compress?: boolean | undefined;
}

/** The settings, with their defaults. Core enforces the first three: a backend only sizes its own limits by them. */
export type MessageSettings = { readonly [Name in keyof WebSocketSettings]-?: NonNullable<WebSocketSettings[Name]> };

/** An open WebSocket, as a backend hands it to core. Core calls none of its methods after `destroy` or `ended`. */
export interface MessageLink {
  /** Core sets it inside the call that hands the link over. Report nothing before that call. */
  listener: MessageListener | undefined;
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  /** Bytes of messages that have not left the process. */
  readonly buffered: number;
  /** For a link with no `pause`: the unread bytes at which core gives up on it. Default 64 MiB. */
  readonly maxUnread?: number | undefined;
  /** Queues one message, however much is buffered. Bytes are lent for this call only. */
  send(message: string | Uint8Array): void;
  /** Needed for `heartbeat`. */
  ping?(): void;
  /** Holds the peer back until `resume`. A few more messages may come. */
  pause?(): void;
  resume?(): void;
  /**
   * Sends a close frame after all messages, and ends the connection once the peer has answered. Core limits that wait.
   * 1005 stands for no code. It may throw ENOTSUP for a code that the host cannot send.
   */
  close(code: number, reason: string): void;
  /** Cuts the connection at once. */
  destroy(): void;
}

/** What a MessageLink reports. All but `message` may also be called from inside the link's own methods. */
export interface MessageListener {
  /** Bytes are core's to keep. Call it only from the host's event: the user's callback may run inside this call. */
  message(message: string | Bytes): void;
  /** Another sign of life: a ping, a pong, or part of a message. Needed only with a `heartbeat`. */
  heard(): void;
  /** `buffered` has fallen because bytes have left the process, and not because they were dropped. */
  sent(): void;
  /** The peer's close frame has come, or the backend has sent its own for a bad frame. It answers by itself. */
  closing(code: number, reason: string): void;
  /** The connection is gone. With no close frame that is a cut: ECONNRESET, unless `error` says more. */
  ended(error?: unknown): void;
}

/** The `ws-messages` capability: a client that keeps messages apart. It throws ENOTSUP for what it cannot do. */
export interface WsMessageHooks {
  /** `headers` are checked already. */
  connect: Honours<LaterTlsOption | 'checkPeer' | 'dialed'> &
    ((
      request: WsConnectRequest & { headers: Record<string, string>; settings: MessageSettings },
      reply: Reply<MessageLink>,
    ) => Cancel);
  dial?: WsClientHooks['dial'];
}
