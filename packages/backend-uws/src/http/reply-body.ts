import type { HttpResponse } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import { AnyEventError, type Loop, Stream } from '@anyevent/core/backend';
import type { Connection } from './connection.js';

/** The most that is taken at a time, which bounds what is kept for a client that stalls. */
export const BLOCK_SIZE = 64 * 1024;
/** The ms between attempts to write while the socket is paused: at first, and at most. */
const FIRST_POLL = 1;
const LAST_POLL = 100;

/** What a body needs of its exchange. */
export interface StreamedReply {
  readonly connection: Connection;
  /** Whether the connection should close after this reply. Stopping the server makes it true at any time. */
  readonly isLast: boolean;
  /** Whether uWS will close the connection once the response is finished. */
  readonly closesByItself: boolean;
  readonly body: Stream | undefined;
  /** Writes the head. uWS completes it only along with the first byte of the body. */
  writeHead(response: HttpResponse, head: string): HttpResponse;
}

/** The body of a reply. This class waits for the client, and its subclasses do the framing. */
export abstract class ReplyBody extends Stream {
  readonly kind = 'pipe';
  protected readonly connection: Connection;
  /** The bytes that were taken, and that uWS does not have yet. */
  protected pending: Uint8Array[] = [];
  /** The whole body has been taken. */
  protected isComplete = false;
  private isFlushDue = false;
  private isPolling = false;
  private pollDelay = FIRST_POLL;

  constructor(loop: Loop, connection: Connection) {
    super(loop);
    this.connection = connection;
    connection.onPause = () => this.pollWhilePaused();
    this.pollWhilePaused();
    connection.response?.onWritable(() => {
      this.noteProgress();
      this.retry();
      return true;
    });
  }

  /** Reports that the client has gone. */
  abort(): void {
    this.pending = [];
    this.fail(new AnyEventError('EPIPE', 'the client has gone'));
  }

  /** Passes pending bytes to uWS until the connection is blocked, and finishes the reply after the last. */
  protected abstract flush(): void;

  /** A body that is closed early has failed. The bytes that were taken still go out before the cut. */
  protected release(): void {
    if (!this.isComplete) this.flushSoon();
  }

  /** Flushes outside uWS's callbacks. Only there does the end of a cork really write to the socket. */
  protected flushSoon(): void {
    if (this.isFlushDue) return;
    this.isFlushDue = true;
    realTimers.soon(() => {
      this.isFlushDue = false;
      if (!this.connection.isBlocked) this.proceed();
    });
  }

  protected noteProgress(): void {
    this.pollDelay = FIRST_POLL;
    this.connection.noteOutput();
  }

  private proceed(): void {
    const { connection } = this;
    if (!connection.response) return;
    this.flush();
    if (!this.closed) this.changed();
    else if (!this.isComplete && !connection.isBlocked) {
      connection.cut(new AnyEventError('ECANCELED', 'the body of a reply has failed'));
    }
  }

  private retry(): void {
    this.connection.flush();
    if (!this.connection.isBlocked) return;
    this.connection.isBlocked = false;
    this.proceed();
  }

  /** A paused socket never turns writable. Ending the pause instead would let in an upload that nobody reads. */
  private pollWhilePaused(): void {
    if (!this.connection.isPaused || !this.connection.response || this.isPolling) return;
    this.isPolling = true;
    realTimers.after(this.pollDelay, () => {
      this.isPolling = false;
      this.retry();
      this.pollWhilePaused();
    });
    this.pollDelay = Math.min(2 * this.pollDelay, LAST_POLL);
  }
}
