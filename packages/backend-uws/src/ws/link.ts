import { constants } from 'node:buffer';
import type { InetAddress, MessageLink, MessageListener, MessageSettings } from '@anyevent/core/backend';
import { encodeText } from '../undocumented.js';
import { GracefulClose, SURELY_DELIVERED } from './graceful-close.js';
import { cutError, NO_CLOSE_FRAME, SENT, type Socket, type SocketEvents } from './socket.js';

const MIB = 1024 * 1024;
/** Compressing less than this costs more than it saves. */
const MIN_COMPRESSED = 1024;

/** uWS cuts a connection silently at its limits. So they lie above core's limits, which give 1009 or ENOSPC. */
export function limitsFor(settings: MessageSettings): { maxPayloadLength: number; maxBackpressure: number } {
  return {
    maxPayloadLength: Math.min(settings.maxMessageSize + 16 * MIB, constants.MAX_STRING_LENGTH),
    maxBackpressure: Math.min(settings.maxWriteBuffer + MIB, 2 ** 31 - 1),
  };
}

/** A WebSocket of uWS, message by message. It has no `pause`, as uWS has none. */
export class UwsLink implements MessageLink, SocketEvents {
  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  /** Undefined once it has closed. */
  private socket: Socket | undefined;
  private readonly settings: MessageSettings;
  /** Saves asking uWS for its count after each message. */
  private isBehind = false;
  /** An upper bound. */
  private bytesSent = 0;
  private gracefulClose: GracefulClose | undefined = undefined;

  constructor(
    socket: Socket,
    remoteAddress: InetAddress | undefined,
    protocol: string | undefined,
    settings: MessageSettings,
  ) {
    this.protocol = protocol;
    this.remoteAddress = remoteAddress;
    this.socket = socket;
    this.settings = settings;
  }

  get buffered(): number {
    return this.isBehind ? (this.socket?.getBufferedAmount() ?? 0) : 0;
  }

  send(message: string | Uint8Array): void {
    const isText = typeof message === 'string';
    const compress = this.settings.compress && message.length >= MIN_COMPRESSED;
    if (this.socket?.send(isText ? encodeText(message) : message, !isText, compress) !== SENT) this.isBehind = true;
    this.bytesSent += (isText ? 3 : 1) * message.length + 2;
  }

  ping(): void {
    this.socket?.ping();
  }

  close(code: number, reason: string): void {
    const { socket, bytesSent } = this;
    const text = encodeText(reason);
    if (bytesSent <= SURELY_DELIVERED) socket?.end(code, text);
    else if (socket) this.gracefulClose = new GracefulClose(socket, bytesSent, code, text);
  }

  destroy(): void {
    if (this.socket && this.gracefulClose) this.gracefulClose.giveUp();
    else this.socket?.close();
  }

  onMessage(message: ArrayBuffer, isBinary: boolean): void {
    this.listener?.message(isBinary ? new Uint8Array(message).slice() : Buffer.from(message).toString());
  }

  onDrain(): void {
    this.isBehind = (this.socket?.getBufferedAmount() ?? 0) > 0;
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
    if (status !== NO_CLOSE_FRAME) this.listener?.closing(status, reason);
    this.listener?.ended(cutError(status, reason, this.settings.maxMessageSize));
  }
}
