import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import * as ae from '@anyevent/core';
import { enterBackend } from '@anyevent/core/backend';
import type { Tally } from '../harness/report.js';
import type { Rng } from '../harness/rng.js';
import type { Direction, QueuedRead } from './direction.js';
import { isControlRecord } from './mock-tls.js';
import { SlowStream } from './slow-stream.js';

/** A TLS upgrade in progress. */
export interface Upgrade {
  readonly initiator: ModelledHandle;
  /** How many frames the other side wrote in plain text, once it has accepted. */
  plainFrames?: number;
}

/** The state that the two parties of a run share. */
export interface SharedRun {
  readonly rng: Rng;
  readonly seen: Tally;
  /** Whether the run has no faults. Nothing may then go wrong, and every frame must arrive. */
  readonly faultFree: boolean;
  readonly largestFrame: number;
  /** Whether TLS may be on at some time. */
  readonly hasTls: boolean;
  tlsOn: boolean;
  upgrade: Upgrade | undefined;
  /** The Futures of `stopTls`, once it has been called. */
  stoppingTls: ae.Future<void>[] | undefined;
  other(party: ModelledHandle): ModelledHandle;
  /** Performs further actions from inside a callback. */
  react(party: ModelledHandle): void;
  note(text: string): void;
}

/** Callbacks sometimes throw this error, which must not affect anything else. */
export const DELIBERATE_ERROR = new Error('thrown on purpose');

const registration = new AsyncLocalStorage<object>();

/** One party of a run: a Handle, and the invariants that must hold whatever is done to it. */
export class ModelledHandle {
  readonly name: string;
  readonly run: SharedRun;
  readonly handle: ae.Handle;
  readonly input: Direction;
  readonly output: Direction;
  /** The queued reads that can be aborted, and how. */
  readonly aborts = new Map<QueuedRead, () => void>();
  /** The controller of the handle's own `signal` option. */
  readonly abortController = new AbortController();
  readonly signals: AbortSignal[] = [this.abortController.signal];
  readonly drains: ae.Future<void>[] = [];
  standing: Disposable | undefined;
  /** While reading is stopped, the most bytes that the read buffer may hold. */
  pausedAt: number | undefined;
  shutDown = false;
  /** `close` or `destroy` was called. */
  closedByUser = false;
  crashed = false;
  /** `close()` has succeeded. */
  closedCleanly = false;
  /** Whether the handle is connected, or about to connect, to the wrong address. */
  atWrongAddress = false;
  retry: (() => void) | undefined;
  /** Steps of `frames` that have not settled. */
  pendingSteps = 0;
  private readonly backend = ae.currentBackend();
  private readonly futures: [what: string, future: ae.Future<unknown>][] = [];
  private readonly happened = new Set<string>();
  private inMethod = false;

  constructor(name: string, run: SharedRun, input: Direction, output: Direction, options: ae.HandleOptions) {
    this.name = name;
    this.run = run;
    this.input = input;
    this.output = output;
    const onError = (error: ae.AnyEventError): void => this.onError(error);
    const onConnect = this.callback('onConnect', (_: ae.Handle, retry: () => void) => {
      this.once(this.atWrongAddress ? 'onConnect, to the wrong address' : 'onConnect');
      this.retry = retry;
    });
    this.handle = this.method(
      () => new ae.Handle({ ...options, onError, onConnect, signal: this.abortController.signal }),
    );
    this.track('closed', this.handle.closed);
  }

  get ended(): boolean {
    return this.closedByUser || this.crashed || this.handle.destroyed;
  }

  private get slowStream(): SlowStream | undefined {
    return this.handle.stream instanceof SlowStream ? this.handle.stream : undefined;
  }

  /** Whether its stream took bytes of the user's, and then lost them. */
  get lostWrites(): boolean {
    const lost = this.slowStream?.lost;
    return lost !== undefined && !isControlRecord(lost);
  }

  /** Runs `action` on this party's machine, in an async context of its own. */
  act(action: () => void): void {
    if (this.crashed) return;
    this.observe();
    enterBackend(this.backend, () => registration.run({}, action));
    this.observe();
  }

  /** Calls a method of the handle, inside which no callback may run. */
  method<T>(call: () => T): T {
    this.inMethod = true;
    try {
      return call();
    } finally {
      this.inMethod = false;
    }
  }

  /** Wraps a callback of the handle in the rules for every callback. */
  callback<Args extends unknown[]>(what: string, body: (...args: Args) => void): (...args: Args) => void {
    const context = registration.getStore();
    return (...args) => {
      this.checkCall(what, context);
      assert(!this.ended, `${what} ran after the end`);
      this.observe();
      body(...args);
      this.run.react(this);
      if (this.run.rng.chance(0.05)) throw DELIBERATE_ERROR;
    };
  }

  /** Checks that `future` settles, and that its callback follows the rules for callbacks. */
  track(what: string, future: ae.Future<unknown>): void {
    const context = registration.getStore();
    this.futures.push([what, future]);
    future.cb(() => {
      if (this.crashed) return;
      this.checkCall(`the callback of ${what}`, context);
      this.observe();
      this.run.react(this);
    });
  }

  receive(read: QueuedRead | undefined, frame: string | ae.Bytes): void {
    assert(this.pausedAt === undefined, 'a frame was delivered after stopRead');
    this.input.deliver(read, frame);
  }

  once(what: string): void {
    assert(!this.happened.has(what), `${what} happened twice`);
    this.happened.add(what);
  }

  /** Brings the model up to date with what can be seen without a callback. */
  observe(): void {
    const { handle, input } = this;
    for (const read of input.queue.filter(({ future, discards }) => future?.ready && !discards)) this.settle(read);
    if (this.ended) return;
    // The TLS layer may still hold some.
    const handedOver =
      handle.stream && handle.writeBuffered === 0 && !this.run.hasTls && !this.slowStream && !this.atWrongAddress;
    if (this.shutDown && handedOver) this.output.complete = true;
    if (this.pausedAt === undefined) return;
    assert(handle.readBuffer.length <= this.pausedAt, 'the handle read on after stopRead');
    this.pausedAt = handle.readBuffer.length;
  }

  /** Checks the invariants at the end of the run. */
  audit(): void {
    if (this.crashed) return;
    this.act(() => assert.deepEqual(ae.activeWatchers(), [], 'watchers were left'));
    for (const [what, future] of this.futures) assert(future.ready, `${what} never settled`);
    assert.equal(this.pendingSteps, 0, 'a step of frames never settled');
    assert(!(this.lostWrites && this.closedCleanly), 'close() succeeded, though writes were lost');
    for (const signal of this.signals)
      assert.equal(getEventListeners(signal, 'abort').length, 0, 'a listener was left');
    if (this.handle.error && !this.closedByUser)
      assert(this.happened.has('a fatal error'), 'onError missed a fatal error');
  }

  private checkCall(what: string, context: object | undefined): void {
    this.run.note(`${this.name}: ${what} runs`);
    assert(!this.inMethod, `${what} ran inside a method`);
    assert(registration.getStore() === context, `${what} ran in another async context than it was registered in`);
  }

  private settle(read: QueuedRead): void {
    let result: string | ae.Bytes | IteratorResult<string | ae.Bytes>;
    try {
      result = read.future?.recv() as typeof result;
    } catch (error) {
      const { code, message } = error as ae.AnyEventError;
      const byEnd = this.ended && (error === this.handle.error || code === 'ECANCELED');
      assert(
        byEnd || /^retry\(\) dropped/.test(message) || (code === 'EBADMSG' && this.input.truncated),
        `a read failed with ${error}`,
      );
      read.future = undefined;
      this.aborts.delete(read);
      return;
    }
    this.aborts.delete(read);
    if (typeof result === 'string' || result instanceof Uint8Array) this.receive(read, result);
    else if (!result.done) this.receive(read, result.value);
    else this.input.endSeen = true;
    this.input.remove(read);
  }

  private onError(error: ae.AnyEventError): void {
    this.run.note(`${this.name}: onError runs, with ${error.code}: ${error.message}`);
    this.run.seen.add(error.code);
    assert(!this.inMethod, 'onError ran inside a method');
    assert(!this.closedByUser && !this.crashed, 'onError ran after the end');
    if (error.code === 'EBADMSG') {
      // The last JSON line needs no line end, so a truncation there looks malformed. In a sequence, that is fatal.
      assert(this.input.format.name === 'jsonLines' && this.handle.readBuffer.ended, String(error));
      this.input.truncated = true;
      if (error.fatal) this.once('a fatal error');
      return;
    }
    assert(error.fatal && error === this.handle.error && this.handle.destroyed, `${error} did not end the handle`);
    assert.match(
      error.code,
      this.run.faultFree ? /^EPIPE$/ : /^(EPIPE|ECONNRESET|ECONNREFUSED|ETIMEDOUT|ENOSPC|EPROTO|EIO)$/,
    );
    this.once('a fatal error');
  }
}
