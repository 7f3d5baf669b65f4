import type { Socket } from 'node:net';
import { HostTimeout } from '../host/timers.js';

/** How often, in each `timeout`, the connections are looked at; and the longest gap between looks, in ms. */
const LOOKS = 16;
const MAX_GAP = 1000;

/** What a connection waits for its client to send. */
export type Expected = 'head' | 'body' | 'nothing';

/**
 * Calls `look` at a steady pace while it says that there is something to look at. One timer for a whole server costs a
 * request nothing. Node's own limits are of no use: they count a handler's time too, and know nothing of progress.
 */
export class Rounds {
  /** How many rounds make up the timeout. */
  readonly limit: number;
  private readonly gap: number;
  private readonly look: () => boolean;
  private timer: HostTimeout | undefined = undefined;

  constructor(timeout: number, look: () => boolean) {
    this.gap = Math.ceil(Math.min(timeout / LOOKS, MAX_GAP));
    this.limit = Math.ceil(timeout / this.gap);
    this.look = look;
  }

  start(): void {
    if (this.gap === 0) return;
    this.timer ??= new HostTimeout(this.gap, () => {
      this.timer = undefined;
      if (this.look()) this.start();
    });
  }

  stop(): void {
    this.timer?.stop();
    this.timer = undefined;
  }
}

/** Counts the rounds in which one client has owed something, and not delivered. */
export class Patience {
  private expected: Expected = 'nothing';
  private requests = 0;
  private bytesRead = 0;
  private bytesSent = -1;
  private hasHeadBegun = false;
  private readRounds = 0;
  private writeRounds = 0;

  /** The rounds for which it has been stalled. `requests` counts those that have come. */
  look(socket: Socket, expected: Expected, requests: number): number {
    const { bytesRead, writableLength } = socket;
    if (expected !== this.expected || requests !== this.requests || expected === 'nothing') {
      // A new connection's time runs from its start.
      this.hasHeadBegun = requests === 0;
      this.readRounds = 0;
    } else if (bytesRead !== this.bytesRead && (expected === 'body' || !this.hasHeadBegun)) {
      // After an idle spell, a head has its time from its first byte on, however it trickles in.
      this.hasHeadBegun = true;
      this.readRounds = 0;
    } else {
      this.readRounds++;
    }
    const bytesSent = writableLength > 0 ? socket.bytesWritten - writableLength : -1;
    this.writeRounds = bytesSent >= 0 && bytesSent === this.bytesSent ? this.writeRounds + 1 : 0;
    this.expected = expected;
    this.requests = requests;
    this.bytesRead = bytesRead;
    this.bytesSent = bytesSent;
    return Math.max(this.readRounds, this.writeRounds);
  }
}
