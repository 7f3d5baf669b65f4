import { performance } from 'node:perf_hooks';
import { CHECK_INTERVAL, WatchedWorker, wakeFlag } from '@anyevent/backend-node/internal';
import { AnyEventError, log } from '@anyevent/core/backend';
import { createChannel } from '../link/channel.js';
import { type Endpoint, SPIN_TIME, ThreadLink } from '../link/link.js';
import {
  type Commands,
  type ExchangeInfo,
  type Reports,
  ROOT,
  type ServiceName,
  type ServiceResult,
  type StreamInfo,
} from '../protocol.js';
import { launch } from './launch.js';

/** The longest that `flush` blocks, in ms. The thread may itself be blocked, by a terminal for example. */
const FLUSH_LIMIT = 2000;

/** The main thread's endpoint for a resource in the relay thread. */
export interface MainEndpoint extends Endpoint<Reports> {
  /** The thread has died, and nothing more will be reported. */
  lost?(error: AnyEventError): void;
}

/** The main thread's side of the relay. It never keeps the process alive: whatever waits for it does that. */
export class Relay extends ThreadLink<Commands, Reports, MainEndpoint> {
  /** The relay that all backends share. If its thread dies, the next use starts another. */
  static running: Relay | undefined;

  private readonly thread: WatchedWorker;
  private lastId = ROOT;
  private exitError: AnyEventError | undefined;
  private expectsAnswer = false;

  static get(): Relay {
    try {
      Relay.running ??= new Relay();
      return Relay.running;
    } catch (cause) {
      throw new AnyEventError('EIO', `the relay thread cannot start: ${(cause as Error).message}`, { cause });
    }
  }

  private constructor() {
    const [commands, reports] = [createChannel(), createChannel(wakeFlag)];
    super({ incoming: reports.reader, outgoing: commands.writer });
    const link = { incoming: commands.reader, outgoing: reports.writer };
    this.thread = new WatchedWorker(
      (line) => launch({ link, ...line }),
      (reason) => this.onThreadExit(reason),
    );
    this.endpoints.set(ROOT, { log: ({ level, message }) => log[level](message) });
    this.reader.wakePort.on('message', () => {
      this.reader.listen();
      this.deliver();
    });
    this.reader.wakePort.unref();
    process.on('exit', this.flush);
  }

  /** Asks for a service, and returns the id under which it will report. */
  start(service: ServiceName, request: unknown): number {
    if (this.exitError) throw this.exitError;
    const id = ++this.lastId;
    this.send(ROOT, 'start', { id, service, request });
    return id;
  }

  /** Ends both halves of an endpoint. */
  close(id: number): void {
    if (this.endpoints.delete(id)) this.send(id, 'close', 0);
  }

  override send<Name extends keyof Commands>(id: number, name: Name, value: Commands[Name]): void {
    if (this.exitError) return;
    this.expectsAnswer = true;
    super.send(id, name, value);
  }

  /** Blocks until a report arrives or the wake flag is set, for at most `timeout` ms. */
  wait(timeout: number): void {
    if (timeout > 0) this.reader.wait(Math.min(timeout - this.spin(timeout), CHECK_INTERVAL));
  }

  /** Delivers pending reports. If there are none, checks that the thread is alive. */
  receive(): void {
    if (!this.deliver()) this.thread.check();
  }

  /** Blocks until the thread has run every command so far. Use it when a command must take effect at once. */
  readonly flush = (): void => {
    const limit = performance.now() + FLUSH_LIMIT;
    while (!this.exitError && performance.now() < limit && !this.writer.waitUntilHandled(CHECK_INTERVAL)) {
      this.thread.check();
    }
  };

  /** Closes what the thread opened for an operation or a listener that this side had closed meanwhile. */
  protected override onUnknownEndpoint(id: number, name: keyof Reports, value: unknown): void {
    if (name === 'accepted') this.send((value as StreamInfo).id, 'close', 0);
    const body = name === 'request' && (value as ExchangeInfo).body;
    if (body) this.send(body.id, 'close', 0);
    if (name !== 'resolved') return;
    for (const opened of [{ id }, ...(value as ServiceResult).streams]) this.send(opened.id, 'close', 0);
  }

  /** Waits briefly for the answer to a command without sleeping, and returns how long that took. */
  private spin(timeout: number): number {
    if (!this.expectsAnswer) return 0;
    const start = performance.now();
    let spent = 0;
    while (!this.reader.hasMessages && this.expectsAnswer) {
      spent = performance.now() - start;
      this.expectsAnswer = spent < Math.min(timeout, SPIN_TIME);
    }
    return spent;
  }

  private onThreadExit(reason: string): void {
    const [summary] = reason.split('\n');
    this.exitError = new AnyEventError('EIO', `the relay thread died: ${summary}`, { cause: new Error(reason) });
    Relay.running = undefined;
    process.off('exit', this.flush);
    this.deliver();
    this.reader.close();
    this.writer.close();
    const endpoints = [...this.endpoints.values()];
    this.endpoints.clear();
    for (const endpoint of endpoints) endpoint.lost?.(this.exitError);
  }
}
