import { HostTimeout } from '@anyevent/backend-node/internal';
import { AnyEventError, type Bytes, type SocketOptions, type Stream, type Watcher } from '@anyevent/core/backend';
import type { Endpoint } from '../link/link.js';
import { packError } from '../packed-error.js';
import { type Commands, windowCost } from '../protocol.js';
import type { WorkerLink } from './worker-link.js';

const NOTHING = new Uint8Array(0);

/** Moves bytes between a real stream and the RelayStream that represents it in the main thread. */
export class StreamPump implements Endpoint<Commands> {
  private readonly link: WorkerLink;
  private readonly id: number;
  readonly stream: Stream;
  /** The same stream, unless input has to stop at `close` even while output lingers. */
  private readonly input: Stream;

  private reader: Watcher | undefined;
  private allowance = 0;
  private inputEnded = false;

  private writer: Watcher | undefined;
  /** The unsent chunks. The stream has taken the first one up to `offset`. */
  private readonly queue: Bytes[] = [];
  private offset = 0;
  private output: 'open' | 'ending' | 'ended' = 'open';
  /** Whether the main thread is waiting for `shutdownSent`. */
  private awaitsShutdown = false;
  /** Whether the main thread is waiting for `quiesced`. */
  private quiescing = false;
  /** This is set while the stream is closed but still has output to send. */
  private linger: { time: number; timer: HostTimeout } | undefined;

  constructor(link: WorkerLink, id: number, stream: Stream, input = stream) {
    this.link = link;
    this.id = id;
    this.stream = stream;
    this.input = input;
  }

  credit(weight: number): void {
    this.allowance += weight;
    if (this.allowance > 0 && !this.inputEnded) this.reader ??= this.input.watch('r', () => this.read());
  }

  write(bytes: Bytes): void {
    if (this.output !== 'open') return;
    this.queue.push(bytes);
    if (!this.writer) this.flush();
  }

  shutdown(): void {
    if (this.output !== 'open') return;
    this.output = 'ending';
    if (!this.writer) this.flush();
  }

  shutdownTls(): void {
    this.awaitsShutdown = true;
    if (this.output === 'ended') this.reportFlushed();
    else this.shutdown();
  }

  suspend(): void {
    this.allowance = 0;
    this.pauseInput();
  }

  quiesce(): void {
    this.suspend();
    this.quiescing = true;
    if (!this.writer) this.flush();
  }

  /** Without TLS, the underlying connection is this stream. */
  shutdownBelow(): void {
    this.shutdown();
  }

  configure(options: SocketOptions): void {
    this.stream.configure(options);
  }

  /** The pump lingers instead of the stream, which would not report when it is done. The process must wait for that. */
  close(time: number): void {
    if (this.input !== this.stream) {
      this.inputEnded = true;
      this.input.close(0);
    }
    if (this.queue.length === 0 && !this.awaitsShutdown) {
      this.dispose(time);
      return;
    }
    const giveUp = (): void => this.failOutput(new AnyEventError('ETIMEDOUT', 'the peer took no more bytes'));
    this.linger = { time, timer: new HostTimeout(time, giveUp) };
    // Input is still read and discarded, because a peer that cannot write may never start reading.
    if (time > 0) this.credit(Infinity);
    else giveUp();
  }

  private read(): void {
    try {
      const bytes = this.input.read();
      if (bytes === 'again') return;
      if (bytes === 'eof') {
        this.endInput();
        this.link.send(this.id, 'end', undefined);
      } else if (!this.linger) {
        this.link.send(this.id, 'data', bytes);
        this.allowance -= windowCost(bytes);
        if (this.allowance <= 0) this.pauseInput();
      }
    } catch (error) {
      this.endInput();
      this.link.send(this.id, 'readFailed', packError(error));
    }
  }

  private pauseInput(): void {
    this.reader?.stop();
    this.reader = undefined;
  }

  private endInput(): void {
    this.inputEnded = true;
    this.pauseInput();
    // The output may have ended with it, as after a reset.
    if (this.output === 'open' && !this.writer) this.flush();
  }

  private readonly flush = (): void => {
    this.writer?.stop();
    this.writer = undefined;
    try {
      const awaited = this.writeQueue();
      if (awaited) {
        this.writer = this.stream.watch(awaited, this.flush);
        return;
      }
    } catch (error) {
      this.failOutput(error);
      return;
    }
    if (this.output === 'ending') {
      this.output = 'ended';
      this.stream.shutdown();
    }
    if (this.awaitsShutdown && !this.stream.isReady('sent')) this.writer = this.stream.watch('sent', this.flushed);
    else this.flushed();
  };

  private readonly flushed = (): void => {
    this.writer?.stop();
    this.writer = undefined;
    this.reportFlushed();
    if (this.linger) this.dispose(this.linger.time);
  };

  private reportFlushed(): void {
    if (this.awaitsShutdown) this.link.send(this.id, 'shutdownSent', undefined);
    if (this.quiescing) this.link.send(this.id, 'quiesced', undefined);
    this.awaitsShutdown = false;
    this.quiescing = false;
  }

  /** Writes one chunk at a time, to learn when each has been sent. Returns the event to wait for, if any. */
  private writeQueue(): 'w' | 'sent' | undefined {
    const { stream, queue } = this;
    for (;;) {
      // An empty write throws if the previous chunk was dropped instead of sent.
      stream.write(NOTHING);
      const [chunk] = queue;
      if (!chunk) return undefined;
      if (this.offset < chunk.length) {
        const taken = stream.lend(this.offset === 0 ? chunk : chunk.subarray(this.offset));
        if (taken === 0) return 'w';
        this.offset += taken;
      } else if (stream.sending) {
        return 'sent';
      } else {
        queue.shift();
        this.offset = 0;
        this.link.send(this.id, 'sent', windowCost(chunk));
      }
      this.linger?.timer.refresh();
    }
  }

  private failOutput(error: unknown): void {
    this.output = 'ended';
    this.queue.length = 0;
    // A peer's final bytes often explain why it stopped reading, so they are delivered first.
    while (this.reader && this.input.unread > 0) this.read();
    this.link.send(this.id, 'writeFailed', packError(error));
    this.reportFlushed();
    if (this.linger) this.dispose(0);
  }

  private dispose(linger: number): void {
    this.linger?.timer.stop();
    this.link.endpoints.delete(this.id);
    this.stream.close(linger);
  }
}
