import { HostTimeout } from '../host/timers.js';

/** How often, in each `timeout`, the connections are looked at; and the longest gap between looks, in ms. */
const LOOKS = 16;
const MAX_GAP = 1000;

/** What a connection waits for its client to send. */
export type Expected = 'head' | 'body' | 'nothing';

/** A connection, as one round sees it. The counts only grow. */
export interface ClientState {
  expected: Expected;
  requests: number;
  bytesRead: number;
  replies: number;
  /** Of the oldest reply, if that waits for the client. */
  replyProgress: number | undefined;
}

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
  private replies = 0;
  private replyProgress: number | undefined = undefined;
  private hasHeadBegun = false;
  private readRounds = 0;
  private writeRounds = 0;

  /** The rounds for which it has been stalled. */
  look(state: ClientState): number {
    return Math.max(this.lookAtInput(state), this.lookAtOutput(state));
  }

  private lookAtInput({ expected, requests, bytesRead }: ClientState): number {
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
    this.expected = expected;
    this.requests = requests;
    this.bytesRead = bytesRead;
    return this.readRounds;
  }

  private lookAtOutput({ replies, replyProgress }: ClientState): number {
    const isStuck = replyProgress !== undefined && replyProgress === this.replyProgress && replies === this.replies;
    this.writeRounds = isStuck ? this.writeRounds + 1 : 0;
    this.replies = replies;
    this.replyProgress = replyProgress;
    return this.writeRounds;
  }
}
