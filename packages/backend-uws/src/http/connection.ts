import type { HttpResponse } from 'uWebSockets.js';
import { HostTimeout, realTimers } from '@anyevent/backend-node/internal';
import { AnyEventError } from '@anyevent/core/backend';

/** How long, in ms, a client that is still sending has to notice its last reply: after its latest byte, and in all. */
const LINGER = 1000;
const MAX_LINGER = 10_000;

/** What a wire reports. */
export interface WireListener {
  /** Once: the reply is whole, or never will be. */
  ended(error?: AnyEventError): void;
  /** Once, with or after `ended`: the connection is uWS's again, or gone. */
  released(): void;
}

/**
 * The connection beneath one exchange. uWS has no way to end a connection after any but the simplest reply, and goes on
 * to parse what follows that. So a last reply is never finished in uWS's eyes: it then takes no further request, and
 * the connection is ours to close.
 */
export class Wire {
  /** Undefined once it is released: uWS throws at any later use. */
  response: HttpResponse | undefined;
  /** More of the request's body is to come. */
  isReceiving = false;
  /** The socket is paused, which in uWS stops the events for output too. */
  isHeld = false;
  /** Output waits for the client. */
  isBlocked = false;
  onHold: (() => void) | undefined = undefined;
  private readonly listener: WireListener;
  private hasEnded = false;
  private mayExpire = false;
  private silentRounds = 0;
  private blockedRounds = 0;
  private lingering: { quiet?: HostTimeout; limit: HostTimeout } | undefined = undefined;

  constructor(response: HttpResponse, listener: WireListener) {
    this.response = response;
    this.listener = listener;
  }

  /** Needed before uWS's call for the request returns, unless it has been answered. */
  watch(): void {
    this.response?.onAborted(() => {
      this.release(new AnyEventError('ECONNRESET', 'the connection ended before the reply was complete'));
    });
  }

  /** Runs `action` in the one way in which uWS lets a response be written to at any time. */
  write(action: (response: HttpResponse) => void): void {
    const { response } = this;
    this.mayExpire = true;
    response?.cork(() => action(response));
    // A write that fails ends a pause.
    if (this.isHeld) this.response?.pause();
  }

  hold(): void {
    if (!this.response || this.hasEnded) return;
    this.isHeld = true;
    this.response.pause();
    this.onHold?.();
  }

  letFlow(): void {
    if (!this.isHeld) return;
    this.isHeld = false;
    if (this.response) restartTimer(this.response);
  }

  received(isLast: boolean): void {
    this.silentRounds = 0;
    this.isReceiving = !isLast;
    this.lingering?.quiet?.refresh();
    if (isLast && this.lingering?.quiet) this.closeSoon();
  }

  progressed(): void {
    this.blockedRounds = 0;
  }

  /** For each round of the server's. Gives the number of rounds for which the client has stalled. */
  look(): number {
    if (this.hasEnded) return 0;
    if (this.isReceiving && !this.isHeld) this.silentRounds++;
    if (this.isBlocked) this.blockedRounds++;
    return Math.max(this.silentRounds, this.blockedRounds);
  }

  /** uWS cuts a stalled transfer after 8 to 12 s, whatever `timeout` says, unless this is called more often. */
  keepAlive(): void {
    this.mayExpire ||= this.isReceiving;
    if (this.isHeld) this.response?.pause();
    else if (this.response && this.mayExpire) restartTimer(this.response);
  }

  /**
   * The last reply is written. Closing with input unread would reset the connection and lose that reply, so a client that
   * is still sending gets some time. So does one for which uWS may still hold output.
   */
  hangUp(mayBeBehind = false): void {
    this.letFlow();
    if (mayBeBehind || this.isReceiving) {
      const close = (): void => this.cut();
      this.lingering = { limit: new HostTimeout(MAX_LINGER, close) };
      if (!mayBeBehind) this.lingering.quiet = new HostTimeout(LINGER, close);
    } else {
      this.closeSoon();
    }
    this.end(undefined);
  }

  /** uWS sends what was written inside one of its calls only when that returns. */
  closeSoon(error?: AnyEventError): void {
    realTimers.soon(() => this.cut(error));
  }

  cut(error?: AnyEventError): void {
    const { response } = this;
    this.release(error);
    response?.close();
  }

  /** With no `error`: uWS has finished the reply. */
  release(error?: AnyEventError): void {
    if (!this.response) return;
    this.response = undefined;
    this.lingering?.limit.stop();
    this.lingering?.quiet?.stop();
    this.end(error);
    this.listener.released();
  }

  private end(error: AnyEventError | undefined): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.listener.ended(error);
  }
}

/** It also ends a pause. `resume` alone would give the socket the events that the last one to be paused had. */
export function restartTimer(response: HttpResponse): void {
  response.pause();
  response.resume();
}
