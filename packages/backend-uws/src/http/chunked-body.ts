import type { Loop } from '@anyevent/core/backend';
import { MAX_CORKED } from '../undocumented.js';
import { BLOCK_SIZE, ReplyBody, type StreamedReply } from './reply-body.js';

/** A smaller batch, such as one server-sent event, is not worth a second write to check that it has left. */
const MIN_CHECKED = 1024;

/** What a chunked body needs of its exchange. */
export interface ChunkedReply extends StreamedReply {
  /** Keeps the server from closing the connection while uWS sends what it has buffered. */
  allowDrain(): void;
}

/**
 * A body of unknown length. The pieces of one turn are joined, and written outside uWS's callbacks.
 *
 * `write` buffers whatever it is given, and in a cork it tells only whether the earlier chunks have left. A chunk of one
 * byte therefore checks that uWS has caught up: at the end of a batch, and after a write that had to be buffered.
 */
export class ChunkedBody extends ReplyBody {
  private readonly reply: ChunkedReply;
  private readonly sendEmpty: () => void;
  /** Undefined once it has been written. */
  private head: string | undefined;
  private pendingSize = 0;
  /** The last write had to be buffered. */
  private mayBeBehind = false;

  /** `sendEmpty` replies instead if the body ends before its first byte. */
  constructor(loop: Loop, reply: ChunkedReply, head: string, sendEmpty: () => void) {
    super(loop, reply.connection);
    this.reply = reply;
    this.head = head;
    this.sendEmpty = sendEmpty;
  }

  protected get hasRoom(): boolean {
    return this.pendingSize < BLOCK_SIZE && !this.connection.isBlocked;
  }

  protected send(bytes: Uint8Array): number {
    const piece = Buffer.from(bytes.subarray(0, BLOCK_SIZE - this.pendingSize));
    this.pending.push(piece);
    this.pendingSize += piece.length;
    this.flushSoon();
    return piece.length;
  }

  protected sendEnd(): void {
    this.isComplete = true;
    this.flushSoon();
  }

  protected flush(): void {
    const { connection, pending } = this;
    let rest = pending.length === 1 ? (pending[0] as Uint8Array) : Buffer.concat(pending);
    const checkSize = rest.length >= MIN_CHECKED || this.isComplete ? 1 : 0;
    while (rest.length > 0 && !connection.isBlocked) {
      const limit = this.mayBeBehind ? 1 : Math.min(MAX_CORKED - (this.head?.length ?? 0), rest.length - checkSize);
      const chunk = rest.subarray(0, Math.max(limit, 1));
      this.writeChunk(chunk);
      rest = rest.subarray(chunk.length);
    }
    this.pending = rest.length > 0 ? [rest] : [];
    this.pendingSize = rest.length;
    if (this.isComplete && !connection.isBlocked) this.finish();
  }

  private writeChunk(chunk: Uint8Array): void {
    const { connection, head } = this;
    this.head = undefined;
    connection.write((response) => {
      if (head !== undefined) this.reply.writeHead(response, head);
      this.mayBeBehind = !response.write(chunk);
    });
    if (this.mayBeBehind) connection.isBlocked = true;
    else this.noteProgress();
  }

  /** `end(undefined, true)` would write a header into the body, so the backend cannot close the connection itself. */
  private finish(): void {
    const { connection, reply } = this;
    const end = (): void => {
      if (this.mayBeBehind && connection.response) reply.allowDrain();
      connection.finish((response) => response.end());
    };
    if (this.head !== undefined) this.sendEmpty();
    else if (reply.isLast && connection.isReceiving) connection.afterUpload(end);
    else end();
  }
}
