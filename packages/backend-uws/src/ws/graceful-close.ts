import type { WebSocket } from 'uWebSockets.js';
import { HostTimeout } from '@anyevent/backend-node/internal';

const TOKEN = 'closing';
/** Output up to this size fits the peer's receive buffer, so it arrives even if the peer is not reading. */
export const SURELY_DELIVERED = 64 * 1024;
/** How long to wait for the pong when all output has surely arrived. */
const COURTESY = 1000;

/**
 * Closes a socket without loss. After `end()` uWS ignores input, and within seconds it closes the connection, so that
 * the next byte from a slow reader resets it. So a ping goes first: its pong shows that the peer has read everything.
 */
export class Farewell {
  private readonly socket: WebSocket<unknown>;
  private readonly end: () => void;
  private courtesy: HostTimeout | undefined = undefined;
  private lingering: HostTimeout | undefined = undefined;

  constructor(socket: WebSocket<unknown>, bytesSent: number, code: number, reason = '') {
    this.socket = socket;
    this.end = () => socket.end(code, reason);
    socket.ping(TOKEN);
    if (bytesSent <= SURELY_DELIVERED) this.courtesy = new HostTimeout(COURTESY, () => this.endIfSent());
  }

  /** Stops waiting once `linger` ms pass without progress. */
  limit(linger: number): void {
    this.lingering = new HostTimeout(linger, () => this.giveUp());
  }

  /** Sends the close frame if it can leave now, and otherwise cuts the connection. */
  giveUp(): void {
    if (!this.endIfSent()) this.socket.close();
  }

  onProgress(): void {
    this.lingering?.refresh();
  }

  onPong(payload: ArrayBuffer): void {
    if (Buffer.from(payload).toString() === TOKEN) this.end();
  }

  /** The socket has closed, and must not be touched again. */
  cancel(): void {
    this.courtesy?.stop();
    this.lingering?.stop();
  }

  private endIfSent(): boolean {
    const sent = this.socket.getBufferedAmount() === 0;
    if (sent) this.end();
    return sent;
  }
}
