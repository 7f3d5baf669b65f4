import type { IncomingMessage, ServerResponse } from 'node:http';
import { AnyEventError, type Loop, Stream } from '@anyevent/core/backend';
import { BLOCK_SIZE, firstBlock, ownChunk } from '../streams/chunks.js';

/** The body of a request. node:http applies backpressure to the client until the body is read. */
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
    if (!this.isListening) this.request.on('data', this.onData).on('end', () => this.receiveEnd());
    this.isListening = true;
    this.request.resume();
  }

  protected send(): number {
    return 0;
  }

  protected sendEnd(): void {}

  protected release(): void {
    this.request.off('data', this.onData).resume();
  }

  private readonly onData = (chunk: Buffer): void => {
    if (!this.receive(ownChunk(chunk))) this.request.pause();
  };
}

/** The body of a reply. Writes are kept small, because only a completed write shows the client's progress. */
export class ResponseBody extends Stream {
  readonly kind = 'pipe';
  private readonly response: ServerResponse;
  private readonly abortConnection: () => void;
  /** The number of bytes sent. */
  sent = 0;
  private unsent = 0;
  /** The number of bytes that the declared Content-Length still requires. */
  private remaining: number;
  private isEnded = false;

  constructor(loop: Loop, response: ServerResponse, length: number | undefined, abortConnection: () => void) {
    super(loop);
    this.response = response;
    this.remaining = length ?? Infinity;
    this.abortConnection = abortConnection;
    // An empty write sends the head as Latin-1. `flushHeaders` would send it as UTF-8.
    this.writeToResponse('', 1);
  }

  clientDisconnected(): void {
    this.isEnded = true;
    this.fail(new AnyEventError('EPIPE', 'the client has gone'));
    this.setSending(false);
  }

  protected get hasRoom(): boolean {
    return this.unsent < BLOCK_SIZE;
  }

  protected send(bytes: Uint8Array): number {
    const block = Buffer.from(firstBlock(bytes));
    this.writeToResponse(block, block.length);
    this.remaining -= block.length;
    // End the reply now: a client that disconnects right after the last byte has not aborted the request.
    if (this.remaining === 0) this.sendEnd();
    return block.length;
  }

  protected sendEnd(): void {
    if (!this.isEnded) this.response.end();
    this.isEnded = true;
  }

  /** Aborts an incomplete reply, but only after the bytes already written have been sent. */
  protected release(): void {
    if (!this.isEnded && this.unsent === 0) this.abortConnection();
  }

  private writeToResponse(data: string | Buffer, weight: number): void {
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
