import { AnyEventError, type MessageLink, type MessageListener } from '@anyevent/core/backend';

const NORMAL = 1000;
const NO_CODE = 1005;
const NO_FRAME = 1006;
const FIRST_APPLICATION_CODE = 3000;
/** A WebSocket has no event for sent bytes, so the link polls it at this interval, in ms, while any are unsent. */
const PROGRESS_INTERVAL = 4;

/** A browser's open WebSocket. A page can neither ping nor pause. */
export class WebSocketLink implements MessageLink {
  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  readonly remoteAddress = undefined;
  readonly maxUnread = 16 * 1024 * 1024;
  /** Progress is only polled, so a stream must be able to write ahead. */
  readonly sendWindow = 256 * 1024;
  private readonly socket: WebSocket;
  private progressCheck: ReturnType<typeof setTimeout> | undefined = undefined;
  private lastBuffered = 0;

  constructor(socket: WebSocket) {
    this.protocol = socket.protocol || undefined;
    this.socket = socket;
    socket.binaryType = 'arraybuffer';
    socket.addEventListener('message', ({ data }) => {
      this.listener?.message(typeof data === 'string' ? data : new Uint8Array(data as ArrayBuffer));
    });
    socket.addEventListener('close', ({ code, reason }) => {
      clearTimeout(this.progressCheck);
      // Bytes that were sent since the last check must not count as lost.
      this.reportProgress();
      if (code !== NO_FRAME) this.listener?.closing(code, reason);
      this.listener?.ended();
    });
  }

  /** A closed WebSocket goes on counting the bytes that it never sent. */
  get buffered(): number {
    return this.socket.bufferedAmount;
  }

  send(message: string | Uint8Array): void {
    // Bytes are copied, because a WebSocket refuses a view of shared or resizable memory.
    this.socket.send(typeof message === 'string' ? message : new Uint8Array(message));
    this.lastBuffered = this.buffered;
    this.pollProgress();
  }

  close(code: number, reason: string): void {
    if (code === NO_CODE) this.socket.close();
    else if (code === NORMAL || code >= FIRST_APPLICATION_CODE) this.socket.close(code, reason);
    else
      throw new AnyEventError('ENOTSUP', `a browser can close only with 1000, or 3000 to 4999, and not with ${code}`);
  }

  /** A page cannot abort a connection, so this method closes it with no code. */
  destroy(): void {
    clearTimeout(this.progressCheck);
    this.socket.close();
  }

  private reportProgress(): void {
    const before = this.lastBuffered;
    this.lastBuffered = this.buffered;
    if (this.lastBuffered < before) this.listener?.sent();
  }

  private pollProgress(): void {
    this.progressCheck ??= setTimeout(() => {
      this.progressCheck = undefined;
      this.reportProgress();
      if (this.buffered > 0) this.pollProgress();
    }, PROGRESS_INTERVAL);
  }
}
