import type { HttpResponse } from 'uWebSockets.js';
import { AnyEventError, type Loop, Stream } from '@anyevent/core/backend';
import { Spool } from './spool.js';
import { restartTimer, type Wire } from './wire.js';

/** The body of a request. While much of it is unread, the client is held back. */
export class RequestBody extends Stream {
  readonly kind = 'pipe';
  /** A second handle on the connection, which uWS does not take away when the reply is finished. */
  spare: HttpResponse | undefined = undefined;
  protected readonly hasRoom = false;
  private readonly wire: Wire;
  /** Set from when the inbox is full until all that has come since is read. */
  private spool: Spool | undefined = undefined;

  constructor(loop: Loop, wire: Wire) {
    super(loop);
    this.wire = wire;
    wire.isReceiving = true;
  }

  /** Needed before uWS's call for the request returns. Without it, uWS discards the body. */
  listen(): void {
    this.wire.response?.onData((chunk, isLast) => this.take(chunk, isLast));
  }

  protected override resume(): void {
    if (!this.spool) return;
    try {
      for (let bytes = this.spool.shift(); bytes; bytes = this.spool.shift()) if (!this.receive(bytes)) return;
    } catch (cause) {
      this.wire.cut(new AnyEventError('EIO', "the request's body was lost in a temporary file", { cause }));
      return;
    }
    if (!this.wire.isReceiving) this.receiveEnd();
    this.release();
  }

  protected send(): number {
    return 0;
  }

  protected sendEnd(): void {}

  protected release(): void {
    this.spool?.close();
    this.spool = undefined;
    this.wire.letFlow();
  }

  private take(chunk: ArrayBuffer, isLast: boolean): void {
    const { wire } = this;
    if (!wire.response) {
      // At the end of a body uWS stops its timer, and counts on the reply to start it again. That has gone already.
      if (isLast && this.spare) restartTimer(this.spare);
      return;
    }
    wire.received(isLast);
    if (this.closed) return;
    // uWS detaches the chunk when this returns. Its reader runs at once, as the next chunk may come before any turn.
    const bytes = new Uint8Array(chunk);
    if (this.spool) this.spool.push(bytes);
    else if (!this.receive(bytes.slice(), !isLast)) this.spool = new Spool();
    if (isLast) {
      if (!this.spool) this.receiveEnd();
      wire.letFlow();
    } else if (this.spool) {
      wire.hold();
    }
  }
}
