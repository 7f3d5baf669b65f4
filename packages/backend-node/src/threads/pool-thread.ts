import type { MessagePort } from 'node:worker_threads';
import { AnyEventError, log, type ThreadReply } from '@anyevent/core/backend';
import { unpack } from './packed-value.js';
import { PROGRAM, type ProgramData, type ThreadMessage } from './program.js';
import { setWakeFlag, wakeFlag } from './wake-flag.js';
import { WatchedWorker } from './watched-worker.js';

/** The most messages that one poll takes from a thread, so that endless output cannot stall the loop. */
const MAX_MESSAGES_PER_POLL = 256;

/** The threads that have not exited yet. */
const threads = new Set<PoolThread>();

/** Delivers the pool threads' messages, and detects dead threads. A blocked thread gets no events, so it calls this. */
export function pollThreads(): void {
  if (threads.size > 0) for (const thread of threads) thread.poll();
}

/** Returns how many ms a blocked thread may wait before it polls. A dying thread does not always set the wake flag. */
export function threadPollInterval(): number {
  let interval = Infinity;
  if (threads.size > 0) for (const thread of threads) interval = Math.min(interval, thread.pollInterval);
  return interval;
}

/** One thread of a pool. It never keeps the process alive. */
export class PoolThread {
  /** False once the thread has died or was stopped. */
  usable = true;
  private readonly workerThreads = process.getBuiltinModule('node:worker_threads');
  private readonly url: string;
  private readonly port: MessagePort;
  private readonly worker: WatchedWorker;
  private name = '';
  private reply: ThreadReply | undefined;

  /** Throws if the runtime cannot create a thread. */
  constructor(url: string, onGone: () => void) {
    const { port1, port2 } = new this.workerThreads.MessageChannel();
    this.url = url;
    this.port = port1;
    this.worker = new WatchedWorker(
      (line) =>
        new this.workerThreads.Worker(PROGRAM, {
          eval: true,
          name: 'anyevent pool',
          workerData: { ...line, url, port: port2, wakeFlag } satisfies ProgramData,
          transferList: [port2, line.lifeline],
        }),
      (reason, cause) => {
        this.receive(Infinity);
        this.onDeath(reason, cause ?? new Error(reason));
        this.port.close();
        threads.delete(this);
        onGone();
      },
    );
    port1.on('message', (report: ThreadMessage) => this.handle(report));
    port1.on('messageerror', (error) => this.onCloneError(error));
    port1.unref();
    threads.add(this);
  }

  get pollInterval(): number {
    return this.reply || !this.usable ? this.worker.checkInterval : Infinity;
  }

  call(name: string, args: readonly unknown[], reply: ThreadReply): void {
    this.port.postMessage([name, args]);
    this.name = name;
    this.reply = reply;
  }

  stop(): void {
    if (!this.usable) return;
    this.usable = false;
    this.reply = undefined;
    this.worker.terminate();
  }

  poll(): void {
    if (this.receive(MAX_MESSAGES_PER_POLL)) setWakeFlag();
    else this.worker.check();
  }

  /** Handles up to `limit` messages. Returns whether more may be waiting. */
  private receive(limit: number): boolean {
    for (let left = limit; left > 0; left--) {
      let next: { message: ThreadMessage } | undefined;
      try {
        next = this.workerThreads.receiveMessageOnPort(this.port);
      } catch (error) {
        this.onCloneError(error);
        continue;
      }
      if (!next) return false;
      this.handle(next.message);
    }
    return true;
  }

  private handle([kind, value]: ThreadMessage): void {
    if (kind === 'returned') {
      this.takeReply()?.resolve(value);
    } else if (kind === 'threw') {
      this.takeReply()?.reject(unpack(value));
    } else if (kind === 'unloadable') {
      this.onLoadError(unpack(value));
    } else if (kind === 'crashed') {
      const error = unpack(value);
      this.onDeath(`nothing caught ${describe(error)}`, error);
    } else if (kind === 'exited') {
      const reason = `it exited with code ${value}`;
      this.onDeath(reason, Object.assign(new Error(reason), { exitCode: value }));
    } else {
      process[kind as 'stdout' | 'stderr'].write(value as string | Uint8Array);
    }
  }

  private takeReply(): ThreadReply | undefined {
    const { reply } = this;
    this.reply = undefined;
    return reply;
  }

  private onCloneError(cause: unknown): void {
    this.takeReply()?.reject(
      new TypeError(`the result of ${this.name}() cannot be cloned: ${describe(cause)}`, { cause }),
    );
  }

  /** The thread's module cache would keep the failure, so the next call gets a new thread. */
  private onLoadError(cause: unknown): void {
    const { reply } = this;
    this.stop();
    const code = (cause as { code?: unknown } | null | undefined)?.code;
    const message = `a thread cannot load ${this.url}: ${describe(cause)}`;
    reply?.loadFailed(new AnyEventError(typeof code === 'string' ? code : 'EIO', message, { cause }));
  }

  private onDeath(reason: string, cause: unknown): void {
    if (!this.usable) return;
    const { reply } = this;
    this.stop();
    if (reply) reply.reject(new AnyEventError('EIO', `the thread died in ${this.name}(): ${reason}`, { cause }));
    else log.warn(`an idle thread of ${this.url} died: ${(cause as Error | null | undefined)?.stack ?? reason}`);
  }
}

function describe(thrown: unknown): string {
  if (thrown instanceof Error) return `${thrown.name}: ${thrown.message}`;
  return process.getBuiltinModule('node:util').inspect(thrown);
}
