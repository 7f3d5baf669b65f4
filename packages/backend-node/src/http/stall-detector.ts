import { HostTimeout } from '../host/timers.js';

/** Connections are checked this many times in each `timeout`, but at least every MAX_INTERVAL ms. */
const TICKS_PER_TIMEOUT = 16;
const MAX_INTERVAL = 1000;

/** The input that a connection expects from its client. */
export type ExpectedInput = 'head' | 'body' | 'nothing';

/** A snapshot of a connection at one tick. The counts never decrease. */
interface ClientState {
  expected: ExpectedInput;
  requests: number;
  bytesRead: number;
  replies: number;
  /** The bytes sent of the oldest reply, if that reply is waiting for the client. */
  replyProgress: number | undefined;
}

/**
 * Calls `check` at a fixed interval until it returns false. One timer for the whole server adds no cost to a request.
 * Node's own timeouts do not fit: they include the handler's time, and ignore progress.
 */
export class StallTimer {
  /** The number of ticks that make up the timeout. */
  readonly limit: number;
  private readonly interval: number;
  private readonly check: () => boolean;
  private timer: HostTimeout | undefined = undefined;

  constructor(timeout: number, check: () => boolean) {
    this.interval = Math.ceil(Math.min(timeout / TICKS_PER_TIMEOUT, MAX_INTERVAL));
    this.limit = Math.ceil(timeout / this.interval);
    this.check = check;
  }

  start(): void {
    if (this.interval === 0) return;
    this.timer ??= new HostTimeout(this.interval, () => {
      this.timer = undefined;
      if (this.check()) this.start();
    });
  }

  stop(): void {
    this.timer?.stop();
    this.timer = undefined;
  }
}

/** Counts the consecutive ticks in which a client has neither sent expected input nor read pending output. */
export class StallDetector {
  private expected: ExpectedInput = 'nothing';
  private requests = 0;
  private bytesRead = 0;
  private replies = 0;
  private replyProgress: number | undefined = undefined;
  private hasHeadBegun = false;
  private readTicks = 0;
  private writeTicks = 0;

  /** Returns the number of ticks for which the client has stalled. */
  check(state: ClientState): number {
    return Math.max(this.checkInput(state), this.checkOutput(state));
  }

  private checkInput({ expected, requests, bytesRead }: ClientState): number {
    if (expected !== this.expected || requests !== this.requests || expected === 'nothing') {
      // For a new connection, the timeout starts when the client connects.
      this.hasHeadBegun = requests === 0;
      this.readTicks = 0;
    } else if (bytesRead !== this.bytesRead && (expected === 'body' || !this.hasHeadBegun)) {
      // On an idle connection, the timeout for a head starts at its first byte, and later bytes do not extend it.
      this.hasHeadBegun = true;
      this.readTicks = 0;
    } else {
      this.readTicks++;
    }
    this.expected = expected;
    this.requests = requests;
    this.bytesRead = bytesRead;
    return this.readTicks;
  }

  private checkOutput({ replies, replyProgress }: ClientState): number {
    const isStuck = replyProgress !== undefined && replyProgress === this.replyProgress && replies === this.replies;
    this.writeTicks = isStuck ? this.writeTicks + 1 : 0;
    this.replies = replies;
    this.replyProgress = replyProgress;
    return this.writeTicks;
  }
}
