import type { MessagePort } from 'node:worker_threads';
import { AnyEventError, log, type ThreadReply } from '@anyevent/core/backend';
import { bell, ringBell } from './bell.js';
import { unpack } from './packed-value.js';
import { PROGRAM, type ProgramData, type Report } from './program.js';
import { WatchedWorker } from './watched-worker.js';

/** How many reports of one thread a poll takes, so that output without end cannot hold up the loop. */
const MAX_REPORTS = 256;

/** Those that are not gone yet. */
const threads = new Set<PoolThread>();

/** For a blocked thread, which gets no events: delivers what the pools' threads have sent, and looks for dead ones. */
export function pollThreads(): void {
  if (threads.size > 0) for (const thread of threads) thread.poll();
}

/** How long, in ms, a blocked thread may wait for the bell before it polls: not every end of a thread rings it. */
export function threadPatience(): number {
  let patience = Infinity;
  if (threads.size > 0) for (const thread of threads) patience = Math.min(patience, thread.patience);
  return patience;
}

/** One thread of a pool, from its start until it is gone. It never keeps the process alive. */
export class PoolThread {
  /** False once it has died or was stopped. */
  usable = true;
  private readonly host = process.getBuiltinModule('node:worker_threads');
  private readonly url: string;
  private readonly port: MessagePort;
  private readonly worker: WatchedWorker;
  private name = '';
  private reply: ThreadReply | undefined;

  /** Throws if the host refuses a thread. */
  constructor(url: string, onGone: () => void) {
    const { port1, port2 } = new this.host.MessageChannel();
    this.url = url;
    this.port = port1;
    this.worker = new WatchedWorker(
      (line) =>
        new this.host.Worker(PROGRAM, {
          eval: true,
          name: 'anyevent pool',
          workerData: { ...line, url, port: port2, bell } satisfies ProgramData,
          transferList: [port2, line.lifeline],
        }),
      (reason, cause) => {
        this.receive(Infinity);
        this.died(reason, cause ?? new Error(reason));
        this.port.close();
        threads.delete(this);
        onGone();
      },
    );
    port1.on('message', (report: Report) => this.handle(report));
    port1.on('messageerror', (error) => this.unreadable(error));
    port1.unref();
    threads.add(this);
  }

  get patience(): number {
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
    if (this.receive(MAX_REPORTS)) ringBell();
    else this.worker.check();
  }

  /** Says whether there may be more. */
  private receive(limit: number): boolean {
    for (let left = limit; left > 0; left--) {
      let next: { message: Report } | undefined;
      try {
        next = this.host.receiveMessageOnPort(this.port);
      } catch (error) {
        this.unreadable(error);
        continue;
      }
      if (!next) return false;
      this.handle(next.message);
    }
    return true;
  }

  private handle([kind, value]: Report): void {
    if (kind === 'returned') {
      this.takeReply()?.resolve(value);
    } else if (kind === 'threw') {
      this.takeReply()?.reject(unpack(value));
    } else if (kind === 'unloadable') {
      this.unloadable(unpack(value));
    } else if (kind === 'crashed') {
      const error = unpack(value);
      this.died(`nothing caught ${describe(error)}`, error);
    } else if (kind === 'exited') {
      const reason = `it exited with code ${value}`;
      this.died(reason, Object.assign(new Error(reason), { exitCode: value }));
    } else {
      process[kind as 'stdout' | 'stderr'].write(value as string | Uint8Array);
    }
  }

  private takeReply(): ThreadReply | undefined {
    const { reply } = this;
    this.reply = undefined;
    return reply;
  }

  private unreadable(cause: unknown): void {
    this.takeReply()?.reject(
      new TypeError(`the result of ${this.name}() cannot be cloned: ${describe(cause)}`, { cause }),
    );
  }

  /** The thread would remember the failure, so the next call gets a new one. */
  private unloadable(cause: unknown): void {
    const { reply } = this;
    this.stop();
    const code = (cause as { code?: unknown } | null | undefined)?.code;
    const message = `a thread cannot load ${this.url}: ${describe(cause)}`;
    reply?.loadFailed(new AnyEventError(typeof code === 'string' ? code : 'EIO', message, { cause }));
  }

  private died(reason: string, cause: unknown): void {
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
