import { AnyEventError, type Bytes, type Loop, Stream, webSocketCloseError } from '@anyevent/core/backend';
import { MAX_UNREAD, PROGRESS_INTERVAL } from './limits.js';

/** How much the host may hold for sending. It is also the size of the largest message. */
const SEND_WINDOW = 256 * 1024;

/** The bytes of an open WebSocket's messages. */
export class WebSocketStream extends Stream {
  private readonly socket: WebSocket;
  private progressCheck: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(loop: Loop, socket: WebSocket) {
    super(loop);
    this.socket = socket;
    socket.binaryType = 'arraybuffer';
    socket.addEventListener('message', ({ data }) => {
      this.take(typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data as ArrayBuffer));
    });
    socket.addEventListener('close', ({ code, reason }) => this.ended(webSocketCloseError(code, reason)));
  }

  get kind(): 'socket' {
    return 'socket';
  }

  /** A closed WebSocket goes on counting the bytes that it never sent. */
  override get sending(): boolean {
    return this.socket.bufferedAmount > 0;
  }

  /** A socket that is closing would drop the bytes without a word. Its close event then fails the writer. */
  protected get hasRoom(): boolean {
    return this.socket.bufferedAmount < SEND_WINDOW && this.socket.readyState === WebSocket.OPEN;
  }

  protected send(bytes: Uint8Array): number {
    // A copy, because a WebSocket refuses a view of shared or resizable memory.
    const message = new Uint8Array(bytes.subarray(0, SEND_WINDOW));
    this.socket.send(message);
    this.followProgress();
    return message.length;
  }

  /** The host sends what it holds before the close frame. */
  protected sendEnd(): void {
    this.socket.close(1000);
  }

  protected release(): void {
    clearTimeout(this.progressCheck);
    this.socket.close(1000);
  }

  private take(bytes: Bytes): void {
    if (this.unread <= MAX_UNREAD) {
      this.receive(bytes);
      return;
    }
    this.fail(new AnyEventError('ENOSPC', `over ${MAX_UNREAD} bytes are unread, and a browser cannot pause the peer`));
    this.socket.close();
  }

  private ended(error: AnyEventError | undefined): void {
    clearTimeout(this.progressCheck);
    // What has left since the last check must not count as lost.
    this.changed();
    if (error) {
      this.fail(error);
    } else {
      this.receiveEnd();
      this.failWrites(new AnyEventError('EPIPE', 'the WebSocket is closed'));
    }
  }

  private followProgress(): void {
    this.progressCheck ??= setTimeout(() => {
      this.progressCheck = undefined;
      this.changed();
      if (this.sending) this.followProgress();
    }, PROGRESS_INTERVAL);
  }
}
