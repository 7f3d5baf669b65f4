import type { HttpResponse } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import type { Loop } from '@anyevent/core/backend';
import { BLOCK_SIZE, ReplyBody } from './reply-body.js';
import type { Wire } from './wire.js';

/** What a chunked body needs of its exchange. */
export interface ChunkedReply {
  isLast(): boolean;
  /** Whether uWS knows that this reply is the last. */
  readonly closesByItself: boolean;
  /** uWS ends a head only with the first chunk. */
  head(): string | Buffer;
  /** For a body that ends before its first byte. */
  sendEmpty(): void;
}

/** A body of unknown length. uWS buffers whatever it is given, and a write tells only whether earlier ones have left. */
export class ChunkedBody extends ReplyBody {
  private readonly reply: ChunkedReply;
  private hasBegun = false;
  /** The last write had to be buffered. */
  private mayBeBehind = false;

  constructor(loop: Loop, wire: Wire, reply: ChunkedReply) {
    super(loop, wire, reply.isLast);
    this.reply = reply;
  }

  protected send(bytes: Uint8Array): number {
    const chunk = bytes.subarray(0, this.chunkSize(bytes.length));
    this.wire.write((response) => {
      if (!this.hasBegun) response.writeStatus(this.reply.head());
      this.mayBeBehind = !response.write(chunk);
    });
    this.hasBegun = true;
    if (this.mayBeBehind) this.block();
    else this.progressed();
    return chunk.length;
  }

  protected sendEnd(): void {
    this.isWhole = true;
    if (!this.wire.isBlocked) this.finish();
  }

  protected retry(): void {
    if (this.isWhole) this.finish();
  }

  /** One byte finds out whether uWS has caught up: before it is given more, and before its connection may be closed. */
  private chunkSize(available: number): number {
    if (this.mayBeBehind) return 1;
    if (available > BLOCK_SIZE) return BLOCK_SIZE;
    return available > 1 && this.hasBegun && this.isLast() ? available - 1 : available;
  }

  private finish(): void {
    const { wire } = this;
    const end = (): void => this.finishBy((response) => response.end());
    if (!this.hasBegun) this.reply.sendEmpty();
    else if (!this.isLast()) end();
    // Not inside uWS's call for the request, after which it would take a pipelined one.
    else if (this.reply.closesByItself && !wire.isReceiving) realTimers.soon(end);
    else {
      wire.write(writeLastChunk);
      wire.hangUp(this.mayBeBehind);
    }
  }
}

/**
 * Ends the body without finishing the reply; `end(undefined, true)` would put a header into it. Only `writeHeader`
 * writes bytes as they are, with ': ' between its arguments, which lands in a chunk extension that every client ignores.
 */
function writeLastChunk(response: HttpResponse): void {
  response.writeHeader('\r\n0;end="', '"\r\n');
}
