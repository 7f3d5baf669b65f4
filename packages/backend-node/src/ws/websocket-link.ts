import type { Socket } from 'node:net';
import type { InetAddress, MessageLink, MessageListener, MessageSettings } from '@anyevent/core/backend';
import { ownChunk } from '../streams/chunks.js';
import { inetAddress } from '../streams/socket-stream.js';
import { NO_STATUS, type WebSocket } from './library.js';

const NO_CLOSE_FRAME = 1006;
const TEXT = { binary: false };
const BINARY = { binary: true };

/** An open WebSocket of `ws`, message by message. */
export class WebSocketLink implements MessageLink {
  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  private readonly webSocket: WebSocket;
  private readonly socket: Socket;
  /** Messages whose callback is still to come. */
  private unanswered = 0;

  constructor(webSocket: WebSocket, socket: Socket, { heartbeat }: MessageSettings) {
    this.protocol = webSocket.protocol || undefined;
    this.remoteAddress = inetAddress(socket.remoteAddress, socket.remotePort) as InetAddress | undefined;
    this.webSocket = webSocket;
    this.socket = socket.unref();
    webSocket.on('message', (data: Buffer, isBinary) => {
      this.listener?.message(isBinary ? ownChunk(data) : data.toString());
    });
    // 'closing' has told of a bad frame, and 'close' follows any other error.
    webSocket.on('error', () => {});
    webSocket.on('closing', (status = NO_STATUS, reason = '') => this.listener?.closing(status, String(reason)));
    webSocket.on('close', (status, reason) => {
      // A close frame that was read only after the connection had ended.
      if (status !== NO_CLOSE_FRAME) this.listener?.closing(status, String(reason));
      this.listener?.ended();
    });
    if (heartbeat > 0) socket.on('data', () => this.listener?.heard());
  }

  /** `ws` counts control frames too, whose leaving it does not report. */
  get buffered(): number {
    if (this.unanswered === 0) return 0;
    // A write that has failed is no longer counted, but it has not left either.
    return this.webSocket.bufferedAmount || (this.isBroken ? 1 : 0);
  }

  send(message: string | Uint8Array): void {
    const isText = typeof message === 'string';
    // `ws` keeps the caller's bytes, and a socket counts a string by its characters.
    const data = isText && Buffer.byteLength(message) === message.length ? message : Buffer.from(message);
    this.unanswered++;
    this.webSocket.send(data, isText ? TEXT : BINARY, this.written);
  }

  ping(): void {
    this.webSocket.ping();
  }

  pause(): void {
    this.webSocket.pause();
  }

  resume(): void {
    this.webSocket.resume();
  }

  close(code: number, reason: string): void {
    if (code === NO_STATUS) this.webSocket.sendClose();
    else this.webSocket.sendClose(code, reason);
  }

  destroy(): void {
    this.webSocket.terminate();
  }

  private get isBroken(): boolean {
    return this.socket.destroyed || !!this.socket.errored;
  }

  /** Node reports a write that was dropped with its socket as a success. */
  private readonly written = (error?: Error | null): void => {
    if (error || this.isBroken) return;
    this.unanswered--;
    this.listener?.sent();
  };
}
