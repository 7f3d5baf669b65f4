import type { Stream, Watcher } from '@anyevent/core/backend';
import type { NodeProcess } from '../base/node-process.js';
import { attempt, errno } from './system-calls.js';

/** A pending write, or the shutdown if it has no bytes. */
interface WriteRequest {
  bytes: Uint8Array | undefined;
  readonly done: (status: number) => void;
}

/** Writes to a stream as libuv does: immediately while there is room, and the rest in order. */
export class SocketWriter {
  /** The total number of bytes that were submitted. */
  total = 0;
  private readonly proc: NodeProcess;
  private readonly queue: WriteRequest[] = [];
  /** The `done` callback of each request that has not completed. */
  private readonly pendingCompletions = new Set<(status: number) => void>();
  private stream: Stream | undefined;
  private watcher: Watcher | undefined;

  constructor(proc: NodeProcess) {
    this.proc = proc;
  }

  get queuedBytes(): number {
    return this.queue.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0);
  }

  attach(stream: Stream): void {
    this.stream = stream;
    if (this.queue.length > 0) this.watch();
  }

  /** Returns the number of bytes that could be sent immediately, or an error number. */
  tryWrite(bytes: Uint8Array): number {
    const taken = this.queue.length > 0 ? 0 : this.send(bytes);
    this.total += Math.max(taken, 0);
    return taken;
  }

  /** `done` is called in a later turn, unless this method returns an error number. */
  write(bytes: Uint8Array, done: (status: number) => void): number {
    const taken = this.tryWrite(bytes);
    if (taken < 0) return taken;
    this.total += bytes.length - taken;
    const complete = this.trackCompletion(done);
    if (taken === bytes.length && this.queue.length === 0) {
      this.proc.later('pending', () => complete(0));
    } else {
      this.queue.push({ bytes: bytes.subarray(taken), done: complete });
      this.watch();
    }
    return 0;
  }

  shutdown(done: (status: number) => void): void {
    this.queue.push({ bytes: undefined, done: this.trackCompletion(done) });
    this.proc.later('pending', () => this.flush());
  }

  /** Stops sending. The caller must call `cancel` afterwards. */
  close(): void {
    this.queue.length = 0;
    this.watcher?.stop();
  }

  cancel(): void {
    for (const complete of this.pendingCompletions) complete(errno('ECANCELED'));
  }

  /**
   * C++ frees a request only when it completes, so the end of the process completes it. Completing it twice would
   * crash.
   */
  private trackCompletion(done: (status: number) => void): (status: number) => void {
    const complete = (status: number): void => {
      if (!this.pendingCompletions.delete(complete)) return;
      forget();
      done(status);
    };
    const forget = this.proc.afterExit(() => complete(errno('ECANCELED')));
    this.pendingCompletions.add(complete);
    return complete;
  }

  private send(bytes: Uint8Array): number {
    return attempt(() => (this.proc.alive ? this.stream?.write(bytes) : 0));
  }

  private watch(): void {
    this.watcher ??= this.stream?.watch('w', (watcher) => {
      watcher.stop();
      this.watcher = undefined;
      this.proc.later('poll', () => this.flush());
    });
  }

  /** Completes at most one request, so that its ticks run before the next request. */
  private flush(): void {
    const [request] = this.queue;
    if (!request || !this.stream) return;
    const taken = request.bytes ? this.send(request.bytes) : 0;
    if (!request.bytes) {
      this.stream.shutdown();
    } else if (taken >= 0 && taken < request.bytes.length) {
      request.bytes = request.bytes.subarray(taken);
      this.watch();
      return;
    }
    this.queue.shift();
    if (this.queue.length > 0) this.proc.later('pending', () => this.flush());
    request.done(Math.min(taken, 0));
  }
}
