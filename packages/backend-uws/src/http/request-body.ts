import type { HttpResponse } from 'uWebSockets.js';
import { AnyEventError, type Loop, Stream } from '@anyevent/core/backend';
import { restartTimer } from '../undocumented.js';
import type { Connection } from './connection.js';
import { Spool } from './spool.js';

/** The body of a request. While much of it is unread, the client is held back. */
export class RequestBody extends Stream {
  readonly kind = 'pipe';
  /** It stays usable after an early reply has finished the first response. */
  secondResponse: HttpResponse | undefined = undefined;
  protected readonly hasRoom = false;
  private readonly connection: Connection;
  /** The spool exists from when the inbox is full until everything that arrived later has been read. */
  private spool: Spool | undefined = undefined;

  constructor(loop: Loop, connection: Connection) {
    super(loop);
    this.connection = connection;
    connection.isReceiving = true;
  }

  /** Call this before uWS's request handler returns, or uWS discards the body. */
  listen(): void {
    this.connection.response?.onData((chunk, isLast) => this.take(chunk, isLast));
  }

  protected override resume(): void {
    if (!this.spool) return;
    try {
      for (let bytes = this.spool.shift(); bytes; bytes = this.spool.shift()) if (!this.receive(bytes)) return;
    } catch (cause) {
      this.connection.cut(new AnyEventError('EIO', "the request's body was lost in a temporary file", { cause }));
      return;
    }
    if (!this.connection.isReceiving) this.receiveEnd();
    this.release();
  }

  protected send(): number {
    return 0;
  }

  protected sendEnd(): void {}

  protected release(): void {
    this.spool?.close();
    this.spool = undefined;
    this.connection.resume();
  }

  private take(chunk: ArrayBuffer, isLast: boolean): void {
    const { connection } = this;
    if (!connection.response) {
      // uWS stops its idle timer at the end of a body, and expects the reply to restart it. This reply was sent earlier.
      if (isLast && this.secondResponse) restartTimer(this.secondResponse);
      return;
    }
    connection.noteInput(isLast);
    if (this.closed) return;
    // uWS detaches the chunk when this returns. Its reader runs at once, as the next chunk may come before any turn.
    const bytes = new Uint8Array(chunk);
    if (this.spool) this.spool.push(bytes);
    else if (!this.receive(bytes.slice(), !isLast)) this.spool = new Spool();
    if (isLast) {
      if (!this.spool) this.receiveEnd();
      connection.resume();
    } else if (this.spool) {
      connection.pause();
    }
  }
}
