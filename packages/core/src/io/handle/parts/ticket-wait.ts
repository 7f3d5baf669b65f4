import type { Stream } from '../../../runtime/index.js';
import type { PartDelegate } from './delegate.js';
import { PartTimer, StreamWatcher } from './watchers.js';

/** How long, in ms, the wait may keep the process alive. */
const MAX_WAIT = 2000;

/**
 * Keeps the process alive after a TLS client's half-close, until the server sends data or ends. A TLS 1.3 server sends
 * session tickets after the handshake. If they reached a closed socket, the reset would discard the client's last bytes.
 */
export class TicketWait {
  private readonly timer: PartTimer;
  private readonly watcher: StreamWatcher;

  /** Starts the wait. It consumes no input. */
  constructor(delegate: PartDelegate, stream: Stream) {
    this.timer = new PartTimer(delegate, 'the half-close', () => this.stop());
    this.watcher = new StreamWatcher(delegate, stream, 'r', { onReady: () => this.stop() });
    this.timer.restart(MAX_WAIT);
    this.watcher.start();
  }

  stop(): void {
    this.timer.stop();
    this.watcher.stop();
  }
}
