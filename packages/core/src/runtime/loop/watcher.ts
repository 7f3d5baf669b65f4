import { OrderedContext } from '#host/context';
import { onAbort } from '../base/abort.js';
import { copyContext } from '../base/context.js';
import { callSite, settings } from '../base/settings.js';
import type { Loop } from './loop.js';
import type { LoopWatcher, WatcherInfo } from './work.js';

/** Calls back until it is stopped. Garbage collection never stops a watcher. */
export interface Watcher extends Disposable {
  /** Whether the watcher can still call back. */
  readonly active: boolean;
  /** Stops the watcher at once, even for an event that is already due. */
  stop(): void;
  /** Makes the watcher keep the process alive while it is active, which is the default. */
  ref(): this;
  /** Lets the process exit although the watcher is active. */
  unref(): this;
}

const ACTIVE = 1;
const UNREF = 2;
const ABORTABLE = 4;
/** The bit of `state` that a subclass may use. The higher bits hold the slot. */
export const FREE_FLAG = 8;
const SLOT_SHIFT = 4;
const FLAGS = (1 << SLOT_SHIFT) - 1;

// Few watchers have a signal or a stack. These are in maps, and not in fields, to keep all the others small.
const aborts = new WeakMap<BaseWatcher, { signal: AbortSignal; withdraw: (() => void) | undefined }>();
const stacks = new WeakMap<BaseWatcher, string | undefined>();

/** The life cycle of everything that a loop waits for. A watcher is also the async context of its callback. */
export abstract class BaseWatcher extends OrderedContext implements Watcher, LoopWatcher {
  readonly loop: Loop;
  protected state: number;

  constructor(loop: Loop) {
    super();
    this.loop = loop;
    this.state = 0;
    if (settings.strict) stacks.set(this, callSite());
  }

  get active(): boolean {
    return (this.state & ACTIVE) !== 0;
  }

  /**
   * The watcher's index in the loop. A program may have 100,000 watchers, so this is packed into `state` to save
   * memory.
   */
  get slot(): number {
    return this.state >> SLOT_SHIFT;
  }

  set slot(slot: number) {
    this.state = (this.state & FLAGS) | (slot << SLOT_SHIFT);
  }

  /** Whether the watcher waits for an external event, so that a blocked loop is not deadlocked. */
  get external(): boolean {
    return false;
  }

  get info(): WatcherInfo {
    const [kind, description] = this.describe();
    const stack = stacks.get(this);
    return { kind, description, ref: !(this.state & UNREF), ...(stack ? { stack } : {}) };
  }

  /** Lets `signal` stop this watcher. Call it before `start`. */
  stopOn(signal: AbortSignal | undefined): this {
    if (signal) {
      this.state |= ABORTABLE;
      aborts.set(this, { signal, withdraw: undefined });
    }
    return this;
  }

  start(): this {
    if (this.state & ACTIVE) return this;
    if (this.state & ABORTABLE && !this.listenForAbort()) return this;
    this.state |= ACTIVE;
    if (!(this.state & UNREF)) this.loop.addReference();
    this.attach();
    return this;
  }

  stop(): void {
    if (!(this.state & ACTIVE)) return;
    this.state &= ~ACTIVE;
    if (this.state & ABORTABLE) aborts.get(this)?.withdraw?.();
    this.detach();
    if (!(this.state & UNREF)) this.loop.dropReference();
  }

  /** Ends the watcher because its scope is over. Its owner ends too, and no callback runs. */
  abandon(): void {
    this.stop();
  }

  ref(): this {
    if (this.state & UNREF) {
      this.state &= ~UNREF;
      if (this.state & ACTIVE) this.loop.addReference();
    }
    return this;
  }

  unref(): this {
    if (!(this.state & UNREF)) {
      this.state |= UNREF;
      if (this.state & ACTIVE) this.loop.dropReference();
    }
    return this;
  }

  [Symbol.dispose](): void {
    this.stop();
  }

  /** Runs a callback in this watcher's async context, and reports what it throws. */
  protected call<Argument>(callback: (argument: Argument) => void, argument: Argument): void {
    this.loop.invoke(this, callback, argument);
  }

  /**
   * Like `call`, but in a new copy of the context, for a callback that serves many clients. Before Node 24, `enterWith`
   * changes the current context itself, so the next client would see the store.
   */
  protected callInCopy<Argument>(callback: (argument: Argument) => void, argument: Argument): void {
    this.loop.invoke(copyContext(this), callback, argument);
  }

  protected attach(): void {
    this.loop.register(this);
  }

  protected detach(): void {
    this.loop.unregister(this);
  }

  protected aborted(_reason: unknown): void {
    this.stop();
  }

  protected abstract describe(): [kind: string, description: string];

  /** Returns false if the signal is already aborted. */
  private listenForAbort(): boolean {
    const link = aborts.get(this);
    if (!link) return true;
    const abort = (): void => this.aborted(link.signal.reason);
    if (link.signal.aborted) abort();
    else link.withdraw = onAbort(link.signal, abort);
    return !link.signal.aborted;
  }
}
