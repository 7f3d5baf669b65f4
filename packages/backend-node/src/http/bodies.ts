import type { IncomingMessage, ServerResponse } from 'node:http';
import { AnyEventError, type Loop, Stream } from '@anyevent/core/backend';
import { BLOCK_SIZE, firstBlock, ownChunk } from '../streams/chunks.js';

/** The body of a request. Until it is read, node:http holds the client back. */
export class RequestBody extends Stream {
  readonly kind = 'pipe';
  protected readonly hasRoom = false;
  private readonly request: IncomingMessage;
  private isListening = false;

  constructor(loop: Loop, request: IncomingMessage) {
    super(loop);
    this.request = request;
  }

  protected override resume(): void {
    if (!this.isListening) this.request.on('data', this.take).on('end', () => this.receiveEnd());
    this.isListening = true;
    this.request.resume();
  }

  protected send(): number {
    return 0;
  }

  protected sendEnd(): void {}

  protected release(): void {
    this.request.off('data', this.take).resume();
  }

  private readonly take = (chunk: Buffer): void => {
    if (!this.receive(ownChunk(chunk))) this.request.pause();
  };
}

/** The body of a reply. It hands Node little at a time, as only a finished write shows progress. */
export class ResponseBody extends Stream {
  readonly kind = 'pipe';
  private readonly response: ServerResponse;
  private readonly cut: () => void;
  /** How much has left. */
  sent = 0;
  private unsent = 0;
  /** What is left of a stated length. */
  private due: number;
  private isOver = false;

  constructor(loop: Loop, response: ServerResponse, length: number | undefined, cut: () => void) {
    super(loop);
    this.response = response;
    this.due = length ?? Infinity;
    this.cut = cut;
    // This sends the head. `flushHeaders` would send it as UTF-8.
    this.pass('', 1);
  }

  /** The client has gone. */
  lose(): void {
    this.isOver = true;
    this.fail(new AnyEventError('EPIPE', 'the client has gone'));
    this.setSending(false);
  }

  protected get hasRoom(): boolean {
    return this.unsent < BLOCK_SIZE;
  }

  protected send(bytes: Uint8Array): number {
    const block = Buffer.from(firstBlock(bytes));
    this.pass(block, block.length);
    this.due -= block.length;
    // The client may leave as soon as it has the last byte, and that is no going away.
    if (this.due === 0) this.sendEnd();
    return block.length;
  }

  protected sendEnd(): void {
    if (!this.isOver) this.response.end();
    this.isOver = true;
  }

  /** What was taken goes out before the cut. */
  protected release(): void {
    if (!this.isOver && this.unsent === 0) this.cut();
  }

  private pass(data: string | Buffer, weight: number): void {
    this.unsent += weight;
    this.setSending(true);
    this.response.write(data, 'latin1', () => {
      this.unsent -= weight;
      this.sent += weight;
      if (this.unsent > 0) this.changed();
      else this.setSending(false);
      if (this.closed) this.release();
    });
  }
}
