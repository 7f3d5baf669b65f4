import { type ByteStream, io, type Watcher } from '@anyevent/core';
import type { Filters } from './definition.js';
import { type Event, MAX_PAYLOAD, type Operation } from './supervisor.js';

/** How a connection reaches its real counterpart. */
export interface Link {
  send(operation: Operation, payload?: Buffer): void;
  /** Says that the connection wants no more events. */
  release(): void;
}

/** Joins a simulated TCP connection to a real one. Each direction stops reading while the other end is full. */
export class Connection {
  private readonly stream: ByteStream;
  private readonly filters: Filters;
  private readonly link: Link;
  private reader: Watcher | undefined;
  private writer: Watcher | undefined;
  /** The client's bytes that have not been sent yet. It is undefined while no write to the server is pending. */
  private input: Buffer | undefined;
  /** The server's bytes that the stream has not accepted yet. */
  private readonly output: Buffer[] = [];
  /** How many more bytes the supervisor sends before it waits for 'resume'. */
  private credit = MAX_PAYLOAD;
  private serverHasClosed = false;

  constructor(stream: ByteStream, filters: Filters, link: Link) {
    this.stream = stream;
    this.filters = filters;
    this.link = link;
    this.startReading();
  }

  handle({ type, payload }: Event): void {
    if (type === 'written') {
      this.continueInput();
      return;
    }
    if (type === 'closed') {
      this.serverHasClosed = true;
      this.stopReading();
    } else {
      this.credit -= payload.length;
      this.output.push(this.filters.reply?.(payload) ?? payload);
    }
    this.flush();
  }

  private startReading(): void {
    this.reader ??= io(this.stream, 'r', () => this.read());
  }

  private stopReading(): void {
    this.reader?.stop();
    this.reader = undefined;
  }

  private read(): void {
    let chunk: ReturnType<ByteStream['read']>;
    try {
      chunk = this.stream.read();
    } catch {
      this.close();
      return;
    }
    if (chunk === 'eof') {
      this.stopReading();
      this.link.send('shutdown');
    } else if (chunk !== 'again') {
      const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      this.input = this.filters.request?.(bytes) ?? bytes;
      this.continueInput();
      if (this.input) this.stopReading();
    }
  }

  private continueInput(): void {
    const { input } = this;
    if (input?.length) {
      this.input = input.subarray(MAX_PAYLOAD);
      this.link.send('write', input.subarray(0, MAX_PAYLOAD));
    } else {
      this.input = undefined;
      this.startReading();
    }
  }

  private flush(): void {
    try {
      this.writeOutput();
    } catch {
      this.close();
      return;
    }
    if (this.output.length > 0) {
      this.writer ??= io(this.stream, 'w', () => this.flush());
      return;
    }
    this.writer?.stop();
    this.writer = undefined;
    if (this.serverHasClosed) {
      this.close();
    } else if (this.credit === 0) {
      this.credit = MAX_PAYLOAD;
      this.link.send('resume');
    }
  }

  private writeOutput(): void {
    for (let bytes = this.output.shift(); bytes; bytes = this.output.shift()) {
      const taken = this.stream.write(bytes);
      if (taken === bytes.length) continue;
      this.output.unshift(bytes.subarray(taken));
      return;
    }
  }

  private close(): void {
    this.input = undefined;
    this.stream.close();
    this.link.release();
    if (!this.serverHasClosed) this.link.send('close');
  }
}
