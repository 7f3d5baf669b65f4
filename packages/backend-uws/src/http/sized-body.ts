import type { Loop } from '@anyevent/core/backend';
import { BLOCK_SIZE, ReplyBody } from './reply-body.js';
import type { Wire } from './wire.js';

const NOTHING = new Uint8Array();

/** The rest of a body of a stated length, whose head is written. `tryEnd` buffers nothing, so this keeps what it refuses. */
export class SizedBody extends ReplyBody {
  private readonly length: number;
  private refused: Uint8Array = NOTHING;

  constructor(loop: Loop, wire: Wire, isLast: () => boolean, length: number) {
    super(loop, wire, isLast);
    this.length = length;
  }

  protected send(bytes: Uint8Array): number {
    const block = bytes.subarray(0, BLOCK_SIZE);
    this.offer(block);
    if (this.wire.isBlocked) this.refused = new Uint8Array(this.refused);
    return block.length;
  }

  /** It ends with its last byte, as the client's next request may come before this call. */
  protected sendEnd(): void {}

  protected retry(): void {
    this.offer(this.refused);
  }

  private offer(bytes: Uint8Array): void {
    const { wire, length } = this;
    let [before, after] = [0, 0];
    wire.write((response) => {
      before = response.getWriteOffset();
      // The head has the true length. A greater one keeps uWS from finishing the reply.
      response.tryEnd(bytes, length + 1);
      after = response.getWriteOffset();
    });
    if (after > before) this.progressed();
    this.refused = after - before < bytes.length ? bytes.subarray(after - before) : NOTHING;
    if (this.refused !== NOTHING) this.block();
    if (after < length) return;
    this.isWhole = true;
    if (this.isLast()) wire.hangUp();
    else this.finishBy((response) => response.tryEnd(NOTHING, length));
  }
}
