import { HostTimeout } from '@anyevent/backend-node/internal';
import type { Socket } from './socket.js';

const TOKEN = 'closing';
/** Output up to this size fits the peer's receive buffer, so it arrives even if the peer is not reading. */
export const SURELY_DELIVERED = 64 * 1024;
/** How long to wait for the pong when all output has surely arrived. */
const PONG_TIMEOUT = 1000;

/**
 * Closes a socket without loss. After `end()` uWS ignores input, and within seconds it closes the connection, so that
 * the next byte from a slow reader resets it. So a ping goes first: its pong shows that the peer has read everything.
 */
export class GracefulClose {
  private readonly socket: Socket;
  private readonly end: () => void;
  private pongTimer: HostTimeout | undefined = undefined;
  private lingerTimer: HostTimeout | undefined = undefined;

  constructor(socket: Socket, bytesSent: number, code: number, reason: string | Buffer) {
    this.socket = socket;
    this.end = () => socket.end(code, reason);
    socket.ping(TOKEN);
    if (bytesSent <= SURELY_DELIVERED) this.pongTimer = new HostTimeout(PONG_TIMEOUT, () => this.endIfSent());
  }

  /** Stops waiting once `linger` ms pass without progress. */
  limit(linger: number): void {
    this.lingerTimer = new HostTimeout(linger, () => this.closeNow());
  }

  /** Sends the close frame if it can leave now, and otherwise aborts the connection. */
  closeNow(): void {
    if (!this.endIfSent()) this.socket.close();
  }

  onProgress(): void {
    this.lingerTimer?.refresh();
  }

  onPong(payload: ArrayBuffer): void {
    if (Buffer.from(payload).toString() === TOKEN) this.end();
  }

  /** Stops the timers, because a closed socket must not be used again. */
  cancel(): void {
    this.pongTimer?.stop();
    this.lingerTimer?.stop();
  }

  private endIfSent(): boolean {
    const sent = this.socket.getBufferedAmount() === 0;
    if (sent) this.end();
    return sent;
  }
}
