import type { Loop } from '@anyevent/core/backend';
import { tryWriteUnfinished } from '../undocumented.js';
import { BLOCK_SIZE, ReplyBody, type StreamedReply } from './reply-body.js';

/** A body of a known length. `tryEnd` takes only what fits, so this class keeps the rest. */
export class SizedBody extends ReplyBody {
  private readonly reply: StreamedReply;
  private readonly length: number;
  /** Undefined once it has been written. */
  private head: string | undefined;
  private taken: number;

  /** Without a `head`, the body continues a response that `tryEnd` has begun. */
  constructor(loop: Loop, reply: StreamedReply, length: number, head: string | undefined) {
    super(loop, reply.connection);
    this.reply = reply;
    this.length = length;
    this.head = head;
    this.taken = reply.connection.response?.getWriteOffset() ?? 0;
  }

  protected get hasRoom(): boolean {
    return this.pending.length === 0;
  }

  protected send(bytes: Uint8Array): number {
    const block = bytes.subarray(0, BLOCK_SIZE);
    const { isLast, body: upload } = this.reply;
    this.taken += block.length;
    this.isComplete = this.taken === this.length;
    // uWS accepts a last byte on its own only when its buffer is empty. After that, closing loses nothing.
    const isSplit = this.isComplete && isLast && block.length > 1;
    this.pending = isSplit ? [block.subarray(0, -1), block.subarray(-1)] : [block];
    // That needs a cork of its own, which a write inside `onData` does not get.
    if (this.isComplete && (isLast || upload)) this.flushSoon();
    else this.flush();
    this.pending = this.pending.map((piece) => new Uint8Array(piece));
    return block.length;
  }

  /** The reply ends with its last byte, as the client's next request may arrive before this call. */
  protected sendEnd(): void {}

  protected flush(): void {
    const { connection, pending } = this;
    while (pending.length > 0 && connection.response && !connection.isBlocked) {
      const bytes = pending.shift() as Uint8Array;
      const count = this.offer(bytes, this.isComplete && pending.length === 0);
      if (count > 0) this.noteProgress();
      if (count === bytes.length) continue;
      pending.unshift(bytes.subarray(count));
      connection.isBlocked = true;
    }
  }

  /** Returns how many of `bytes` uWS took. */
  private offer(bytes: Uint8Array, isFinal: boolean): number {
    const { connection, reply, head, length } = this;
    // `tryEnd` cannot be told to close the connection, so the response is left unfinished and closed from here.
    const mustClose =
      isFinal && head === undefined && reply.isLast && (connection.isReceiving || !reply.closesByItself);
    let count = bytes.length;
    this.head = undefined;
    if (isFinal) connection.resume();
    connection.write((response) => {
      const offset = response.getWriteOffset();
      if (head !== undefined) reply.writeHead(response, head);
      const [, isFinished] = mustClose ? tryWriteUnfinished(response, bytes, length) : response.tryEnd(bytes, length);
      if (!isFinished) count = response.getWriteOffset() - offset;
    });
    if (isFinal && count === bytes.length) {
      if (mustClose) connection.closeAfterReply();
      else connection.release();
    }
    return count;
  }
}
