import type { Socket } from 'node:net';
import {
  type Address,
  AnyEventError,
  type Loop,
  type SocketOptions,
  Stream,
  webSocketCloseError,
} from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';
import { firstBlock, NOTHING, ownChunk } from '../streams/chunks.js';
import { configureSocket, inetAddress } from '../streams/socket-stream.js';
import { MAX_MESSAGE, NO_STATUS, type WebSocket } from './library.js';

const NORMAL_CLOSURE = 1000;

/** An open WebSocket of `ws`, and the socket beneath it. One message at most waits to be sent. */
export class WebSocketStream extends Stream {
  private readonly webSocket: WebSocket;
  private readonly socket: Socket;
  private readonly local: Address | undefined;
  private readonly remote: Address | undefined;
  /** Writes whose callback is still to come. It comes late even for those that completed at once. */
  private unanswered = 0;
  private lingering: HostTimeout | undefined = undefined;

  constructor(loop: Loop, webSocket: WebSocket, socket: Socket) {
    super(loop);
    this.webSocket = webSocket;
    this.socket = socket.unref();
    this.local = inetAddress(socket.localAddress, socket.localPort);
    this.remote = inetAddress(socket.remoteAddress, socket.remotePort);
    webSocket.on('message', (message: Buffer) => {
      if (!this.receive(ownChunk(message), true)) webSocket.pause();
    });
    webSocket.on('error', (error) => this.fail(protocolError(error)));
    // For a bad frame, 'closing' comes just before 'error'. Waiting a tick lets the error be what the reader gets.
    webSocket.on('closing', (status, reason) => process.nextTick(() => this.peerClosed(status, reason)));
    webSocket.on('close', (status, reason) => {
      this.lingering?.stop();
      this.lingering = undefined;
      this.peerClosed(status, reason);
      if (this.sending) this.failWrites(endedEarly());
      this.setSending(false);
    });
  }

  get kind(): 'socket' {
    return 'socket';
  }

  override get localAddress(): Address | undefined {
    return this.local;
  }

  override get remoteAddress(): Address | undefined {
    return this.remote;
  }

  override get borrowing(): boolean {
    return this.sending;
  }

  override configure(options: SocketOptions): void {
    configureSocket(this.socket, options);
  }

  protected get hasRoom(): boolean {
    return !this.sending;
  }

  protected override resume(): void {
    this.webSocket.resume();
  }

  protected send(bytes: Uint8Array): number {
    return this.sendBorrowed(Buffer.from(firstBlock(bytes)));
  }

  protected override sendBorrowed(bytes: Uint8Array): number {
    if (!this.isOpen) {
      const error = new AnyEventError('EPIPE', 'the peer has closed the WebSocket');
      this.failWrites(error);
      throw error;
    }
    const message = firstBlock(bytes);
    this.webSocket.send(message, this.written);
    this.awaitWrite();
    return message.length;
  }

  /** The close frame queues behind the messages. Input goes on until the peer answers it. */
  protected sendEnd(): void {
    if (!this.isOpen) return;
    this.webSocket.sendClose(NORMAL_CLOSURE);
    // `ws` has no callback for it, so an empty write tells when that frame has left.
    this.socket.write(NOTHING, this.written);
    this.awaitWrite();
  }

  /** Waits for the peer to close too. Input to a closed socket resets the connection, which drops unread output. */
  protected release(linger: number): void {
    if (this.socket.destroyed) return;
    this.sendEnd();
    this.resume();
    this.lingering = new HostTimeout(linger, () => this.webSocket.terminate());
  }

  private get isOpen(): boolean {
    return this.webSocket.readyState === this.webSocket.OPEN;
  }

  private awaitWrite(): void {
    this.unanswered++;
    // A write that has failed already is no longer counted in the length, and only its callback will tell.
    if (this.socket.writableLength > 0 || this.socket.errored || this.socket.destroyed) this.setSending(true);
  }

  private readonly written = (error?: Error | null): void => {
    // Node reports a write that was dropped with its socket as a success.
    if (error || (this.sending && this.socket.destroyed)) this.failWrites(endedEarly(error));
    this.lingering?.refresh();
    if (--this.unanswered === 0 && this.sending) this.setSending(false);
  };

  private peerClosed(status: number | undefined, reason: Buffer | undefined): void {
    const error = webSocketCloseError(status ?? NO_STATUS, reason);
    if (error) this.fail(error);
    else this.receiveEnd();
  }
}

function endedEarly(cause?: Error | null): AnyEventError {
  return new AnyEventError('EPIPE', 'the WebSocket ended before all was sent', { cause: cause ?? undefined });
}

function protocolError(cause: NodeJS.ErrnoException): AnyEventError {
  return cause.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
    ? new AnyEventError('ENOSPC', `a WebSocket message is over the limit of ${MAX_MESSAGE} bytes`, { cause })
    : new AnyEventError('EPROTO', cause.message, { cause });
}
