import type { HttpResponse } from 'uWebSockets.js';
import { HostTimeout, realTimers } from '@anyevent/backend-node/internal';
import { AnyEventError } from '@anyevent/core/backend';
import { flushBuffered, restartTimer } from '../undocumented.js';

/** How long, in ms, a closing connection waits for the rest of an upload: after its latest byte, and in all. */
const LINGER = 1000;
const MAX_LINGER = 10_000;

/** What a connection reports. */
export interface ConnectionListener {
  /** This is called once, when the reply is complete or has failed. */
  ended(error?: AnyEventError): void;
  /** This is called once, with or after `ended`, when uWS has taken the connection back or it has closed. */
  released(): void;
}

/** The connection of one exchange: its flow control, its stall counters and its closing. */
export class Connection {
  /** Undefined once it is released, as uWS throws at any later use. */
  response: HttpResponse | undefined;
  /** More of the request's body is to come. */
  isReceiving = false;
  /** Reading is paused. uWS then reports no room for output either. */
  isPaused = false;
  /** Output waits for the client. */
  isBlocked = false;
  onPause: (() => void) | undefined = undefined;
  private readonly listener: ConnectionListener;
  private hasEnded = false;
  private mayExpire = false;
  private silentRounds = 0;
  private blockedRounds = 0;
  private lingering: { quiet: HostTimeout; limit: HostTimeout; proceed(): void } | undefined = undefined;

  constructor(response: HttpResponse, listener: ConnectionListener) {
    this.response = response;
    this.listener = listener;
  }

  /** Call this before uWS's request handler returns, unless the reply is finished. */
  watchForAbort(): void {
    this.response?.onAborted(() => {
      this.release(new AnyEventError('ECONNRESET', 'the connection ended before the reply was complete'));
    });
  }

  /** Runs `action` in a cork, which uWS requires for a write from outside its callbacks. */
  write(action: (response: HttpResponse) => void): void {
    const { response } = this;
    response?.cork(() => action(response));
    this.afterWrite();
  }

  /** Retries the output that uWS has buffered. */
  flush(): void {
    if (this.response) flushBuffered(this.response);
    this.afterWrite();
  }

  /** Runs an `action` that finishes the response. */
  finish(action: (response: HttpResponse) => void): void {
    this.resume();
    this.write(action);
    this.release();
  }

  pause(): void {
    if (!this.response || this.hasEnded) return;
    this.isPaused = true;
    this.response.pause();
    this.onPause?.();
  }

  resume(): void {
    if (!this.isPaused) return;
    this.isPaused = false;
    if (this.response) restartTimer(this.response);
  }

  noteInput(isLast: boolean): void {
    this.silentRounds = 0;
    this.isReceiving = !isLast;
    if (isLast) this.lingering?.proceed();
    else this.lingering?.quiet.refresh();
  }

  noteOutput(): void {
    this.blockedRounds = 0;
  }

  /** Counts one round of the server's timeout. Returns the number of rounds for which the client has stalled. */
  countStall(): number {
    if (this.hasEnded || this.lingering) return 0;
    if (this.isReceiving && !this.isPaused) this.silentRounds++;
    if (this.isBlocked) this.blockedRounds++;
    return Math.max(this.silentRounds, this.blockedRounds);
  }

  /** Keeps uWS's own timer from cutting a stalled transfer, so that the server's `timeout` decides. */
  keepAlive(): void {
    this.mayExpire ||= this.isReceiving;
    if (this.isPaused) this.response?.pause();
    else if (this.response && this.mayExpire) restartTimer(this.response);
  }

  /**
   * Runs an `action` that closes the connection, once the client has stopped sending. Closing with unread input would reset
   * the connection, and could lose the reply. The action runs outside uWS's callbacks, where uWS would go on to parse a
   * pipelined request.
   */
  afterUpload(action: () => void): void {
    if (!this.response) return;
    this.resume();
    const proceed = (): void => {
      this.stopLingering();
      realTimers.soon(action);
    };
    if (!this.isReceiving) proceed();
    else
      this.lingering = {
        quiet: new HostTimeout(LINGER, proceed),
        limit: new HostTimeout(MAX_LINGER, proceed),
        proceed,
      };
  }

  /** Reports a complete reply whose response was left unfinished, and closes the connection. */
  closeAfterReply(): void {
    this.afterUpload(() => this.cut());
    this.end(undefined);
  }

  cut(error?: AnyEventError): void {
    const { response } = this;
    this.release(error);
    response?.close();
  }

  /** Without an `error`, this reports that uWS has finished the response. */
  release(error?: AnyEventError): void {
    if (!this.response) return;
    this.response = undefined;
    this.stopLingering();
    this.end(error);
    this.listener.released();
  }

  private afterWrite(): void {
    this.mayExpire = true;
    // A write that finds the socket full makes uWS read again.
    if (this.isPaused) this.response?.pause();
  }

  private stopLingering(): void {
    this.lingering?.limit.stop();
    this.lingering?.quiet.stop();
    this.lingering = undefined;
  }

  private end(error: AnyEventError | undefined): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.listener.ended(error);
  }
}
