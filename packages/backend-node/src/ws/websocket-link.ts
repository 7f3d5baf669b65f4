import type { Socket } from 'node:net';
import {
  AnyEventError,
  type InetAddress,
  type MessageLink,
  type MessageListener,
  type MessageSettings,
  type SocketOptions,
} from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';
import { NOTHING, ownChunk } from '../streams/chunks.js';
import { configureSocket, inetAddress } from '../streams/socket-stream.js';
import { framesOf } from './frames.js';
import type { WebSocket } from './library.js';

const NO_STATUS = 1005;
const NO_CLOSE_FRAME = 1006;
const TEXT = { binary: false };
const BINARY = { binary: true };

/** An open WebSocket of `ws`, and the socket beneath it. */
export class WebSocketLink implements MessageLink {
  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  readonly localAddress: InetAddress | undefined;
  readonly remoteAddress: InetAddress | undefined;
  isClosePending = false;
  private readonly webSocket: WebSocket;
  private readonly socket: Socket;
  private readonly sharesFrames: boolean;
  /** The number of writes whose callback has not run. It runs late even for a write that completed at once. */
  private pendingWrites = 0;
  /** Collects the messages during `cork`, if this link makes their frames itself. */
  private batch: (string | Uint8Array)[] | undefined = undefined;
  private lingerTimer: HostTimeout | undefined = undefined;

  constructor(webSocket: WebSocket, socket: Socket, { heartbeat, maxMessageSize }: MessageSettings) {
    this.protocol = webSocket.protocol || undefined;
    this.localAddress = inetAddress(socket.localAddress, socket.localPort);
    this.remoteAddress = inetAddress(socket.remoteAddress, socket.remotePort);
    this.webSocket = webSocket;
    this.socket = socket.unref();
    // Only a client has a URL, and it masks each frame. With compression, `ws` has a queue that must not be overtaken.
    this.sharesFrames = !webSocket.url && !webSocket.extensions;
    webSocket.on('message', (data: Buffer, isBinary) => {
      this.listener?.message(isBinary ? ownChunk(data) : data.toString());
    });
    webSocket.on('error', (error) => this.listener?.readFailed?.(protocolError(error, maxMessageSize)));
    // For an invalid frame, `ws` emits 'error' just after 'closing'. Waiting one tick reports the error first.
    webSocket.on('closing', (status = NO_STATUS, reason = '') => {
      process.nextTick(() => this.listener?.closing(status, String(reason)));
    });
    webSocket.on('close', (status, reason) => {
      this.lingerTimer?.stop();
      // `ws` emits no 'closing' for a close frame that it reads after the connection has ended.
      if (status !== NO_CLOSE_FRAME) this.listener?.closing(status, String(reason));
      this.listener?.ended();
    });
    if (heartbeat > 0) socket.on('data', () => this.listener?.heard());
  }

  get buffered(): number {
    // `ws` also counts control frames, and does not report when those have been sent.
    if (this.pendingWrites === 0) return 0;
    // `ws` no longer counts a failed write, although its bytes were never sent.
    return this.webSocket.bufferedAmount || (this.isBroken ? 1 : 0);
  }

  send(message: string | Uint8Array): void {
    if (this.batch) {
      this.batch.push(message);
      return;
    }
    const isText = typeof message === 'string';
    // `ws` keeps the caller's bytes, and a socket counts a string by its characters.
    const data = isText && Buffer.byteLength(message) === message.length ? message : Buffer.from(message);
    this.pendingWrites++;
    this.webSocket.send(data, isText ? TEXT : BINARY, this.onWritten);
  }

  cork(write: () => void): void {
    const { webSocket, socket } = this;
    if (!this.sharesFrames || webSocket.readyState !== webSocket.OPEN) {
      socket.cork();
      write();
      socket.uncork();
      return;
    }
    const batch: (string | Uint8Array)[] = [];
    this.batch = batch;
    write();
    this.batch = undefined;
    this.writeFrames(framesOf(batch));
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

  configure(options: SocketOptions): void {
    configureSocket(this.socket, options);
  }

  close(code: number, reason: string): void {
    const { webSocket, socket } = this;
    if (webSocket.readyState !== webSocket.OPEN) return;
    if (code === NO_STATUS) webSocket.sendClose();
    else webSocket.sendClose(code, reason);
    this.isClosePending = socket.writableLength > 0;
    if (!this.isClosePending) return;
    // `ws` has no callback for the close frame, so an empty write shows when that frame has been sent.
    socket.write(NOTHING, (error) => {
      this.isClosePending = false;
      if (!error && !this.isBroken) this.listener?.sent();
    });
  }

  linger(ms: number): void {
    if (!this.socket.destroyed) this.lingerTimer = new HostTimeout(ms, () => this.destroy());
  }

  destroy(): void {
    this.webSocket.terminate();
  }

  /** A callback costs a tick for each socket, so a write that completes at once gets none. */
  private writeFrames(frames: Buffer): void {
    const { socket } = this;
    // A TLS write rarely completes at once, and on Deno the empty write below would fail.
    const mayComplete = socket.writableLength === 0 && !('encrypted' in socket);
    if (mayComplete) {
      socket.write(frames);
      if (socket.writableLength === 0 && !this.isBroken) return;
    }
    this.pendingWrites++;
    socket.write(mayComplete ? NOTHING : frames, this.onWritten);
  }

  private get isBroken(): boolean {
    return this.socket.destroyed || !!this.socket.errored;
  }

  private readonly onWritten = (error?: Error | null): void => {
    // Node reports a write that was dropped with its socket as a success.
    if (error || this.isBroken) {
      this.listener?.writeFailed?.(error ?? undefined);
      return;
    }
    this.pendingWrites--;
    this.lingerTimer?.refresh();
    this.listener?.sent();
  };
}

function protocolError(cause: NodeJS.ErrnoException, maxSize: number): AnyEventError {
  return cause.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
    ? new AnyEventError('ENOSPC', `a WebSocket message is over the limit of ${maxSize} bytes`, { cause })
    : new AnyEventError('EPROTO', cause.message, { cause });
}
