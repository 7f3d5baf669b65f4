import { constants } from 'node:buffer';
import { realTimers } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type InetAddress,
  log,
  type MessageLink,
  type MessageListener,
  type MessageSettings,
  type SocketOptions,
} from '@anyevent/core/backend';
import { type PackedHost, unpackAddress } from '../peer-address.js';
import { causeOfCut, encodeText } from '../undocumented.js';
import { GracefulClose, SURELY_DELIVERED } from './graceful-close.js';
import { NO_CLOSE_FRAME, type Socket, type SocketEvents } from './socket.js';

const MIB = 1024 * 1024;
/** Compressing less than this costs more than it saves. */
const MIN_COMPRESSED = 1024;
/** The result of `send` when uWS has not had to buffer. */
const SENT = 1;

/** The options that all the links of one server share. */
interface LinkOptions extends MessageSettings {
  readonly localAddress?: InetAddress;
  /** Set for byte streams, which report every lost write and still read after `shutdown`. Both cost time. */
  readonly isStream?: boolean;
}

/** uWS aborts a connection silently at its limits. So they lie above core's limits, which give 1009 or ENOSPC. */
export function limitsFor(settings: MessageSettings): { maxPayloadLength: number; maxBackpressure: number } {
  return {
    maxPayloadLength: Math.min(settings.maxMessageSize + 16 * MIB, constants.MAX_STRING_LENGTH),
    maxBackpressure: Math.min(settings.maxWriteBuffer + MIB, 2 ** 31 - 1),
  };
}

let hasWarned = false;

/** An open WebSocket of uWS. It has no `pause`, because uWS has none. */
export class UwsLink implements MessageLink, SocketEvents {
  /** The links that were busy since the last immediate. One immediate confirms the sends of all of them. */
  private static toConfirm: UwsLink[] = [];

  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  /** This copy of uWS's count saves a native call for each message, and stays valid after the close. */
  buffered = 0;
  /** Inside its callbacks uWS corks the socket, and reports a message as sent before it has tried to write it. */
  hasUnconfirmedSend = false;
  /** Undefined after the close, when uWS throws at any use of the socket. */
  private socket: Socket | undefined;
  private readonly options: LinkOptions;
  /** The address is two fields, because an object for each of many idle sockets adds up. */
  private readonly remoteHost: PackedHost;
  private readonly remotePort: number;
  /** Set from a message until the next immediate. A reply, even from a promise job, is inside uWS's callback. */
  private mayBeCorked = false;
  /** An upper bound on the number of bytes ever sent. */
  private bytesSent = 0;
  private gracefulClose: GracefulClose | undefined = undefined;

  constructor(
    socket: Socket,
    peer: { host: PackedHost; port: number } | undefined,
    protocol: string | undefined,
    options: LinkOptions,
  ) {
    this.protocol = protocol;
    this.socket = socket;
    this.options = options;
    this.remoteHost = peer?.host;
    this.remotePort = peer?.port ?? 0;
  }

  get localAddress(): InetAddress | undefined {
    return this.options.localAddress && { ...this.options.localAddress };
  }

  get remoteAddress(): InetAddress | undefined {
    return unpackAddress(this.remoteHost, this.remotePort);
  }

  send(message: string | Uint8Array): void {
    const isText = typeof message === 'string';
    const compress = this.options.compress && message.length >= MIN_COMPRESSED;
    const status = this.socket?.send(isText ? encodeText(message) : message, !isText, compress);
    this.bytesSent += (isText ? 3 : 1) * message.length + 2;
    if (status !== SENT || this.buffered > 0) this.updateBuffered();
    if (this.buffered > 0 || !this.options.isStream) return;
    this.confirmSoon();
    this.hasUnconfirmedSend = true;
  }

  cork(write: () => void, count: number): void {
    // For one message, a cork would only add two native calls.
    if (count === 1 || !this.socket) {
      write();
      return;
    }
    this.socket.cork(write);
    this.updateBuffered();
  }

  ping(): void {
    this.socket?.ping();
  }

  /** uWS has no keep-alive option. Setting it only logs a warning, so that a program for another backend still runs. */
  configure({ keepAlive }: SocketOptions): void {
    if (!keepAlive || hasWarned) return;
    hasWarned = true;
    log.warn("keepAlive has no effect on a WebSocket of uWebSockets.js: use the Handle's timeout to find dead peers");
  }

  close(code: number, reason: string): void {
    const { socket, bytesSent } = this;
    const text = encodeText(reason);
    if (bytesSent <= SURELY_DELIVERED && !this.options.isStream) socket?.end(code, text);
    else if (socket) this.gracefulClose = new GracefulClose(socket, bytesSent, code, text);
  }

  linger(ms: number): void {
    this.gracefulClose?.limit(ms);
  }

  /** Inside a callback of uWS the socket is corked, and closing it there would drop the messages just sent. */
  destroy(): void {
    realTimers.soon(() => {
      if (this.socket && this.gracefulClose) this.gracefulClose.closeNow();
      else this.socket?.close();
    });
  }

  onMessage(message: ArrayBuffer, isBinary: boolean): void {
    const { listener } = this;
    if (this.options.isStream) {
      this.confirmSoon();
      this.mayBeCorked = true;
    }
    if (listener?.payload) listener.payload(new Uint8Array(message));
    else listener?.message(isBinary ? new Uint8Array(message).slice() : Buffer.from(message).toString());
  }

  onDrain(): void {
    this.gracefulClose?.onProgress();
    this.updateBuffered();
    this.listener?.sent();
  }

  onPing(): void {
    this.listener?.heard();
  }

  onPong(payload: ArrayBuffer): void {
    this.listener?.heard();
    this.gracefulClose?.onPong(payload);
  }

  onClose(status: number, reason: string): void {
    this.socket = undefined;
    this.gracefulClose?.cancel();
    const hasFrame = status !== NO_CLOSE_FRAME;
    // A reply that is still corked is sent along with a close frame, but an abort drops it.
    if (hasFrame || !this.mayBeCorked) this.confirm();
    if (hasFrame) this.listener?.closing(status, reason);
    this.listener?.ended(hasFrame ? undefined : abortError(reason, this.options.maxMessageSize));
  }

  private updateBuffered(): void {
    if (this.socket) this.buffered = this.socket.getBufferedAmount();
  }

  private confirmSoon(): void {
    if (this.hasUnconfirmedSend || this.mayBeCorked) return;
    if (UwsLink.toConfirm.push(this) === 1) realTimers.soon(UwsLink.confirmAll);
  }

  private static confirmAll(): void {
    const links = UwsLink.toConfirm;
    UwsLink.toConfirm = [];
    for (const link of links) link.confirm();
  }

  private confirm(): void {
    this.mayBeCorked = false;
    if (!this.hasUnconfirmedSend) return;
    this.hasUnconfirmedSend = false;
    this.updateBuffered();
    this.listener?.sent();
  }
}

/** Returns the error for a connection that uWS itself has aborted. */
function abortError(reason: string, maxSize: number): AnyEventError | undefined {
  const cause = causeOfCut(reason);
  if (cause === 'too big')
    return new AnyEventError('ENOSPC', `a WebSocket message is over the limit of ${maxSize} bytes`);
  return cause && new AnyEventError('EPROTO', reason);
}
