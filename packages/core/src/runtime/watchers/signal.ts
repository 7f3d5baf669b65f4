import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkOptions, wrongType } from '../base/arguments.js';
import { hooksFor } from '../contract/backend.js';
import type { SignalHooks } from '../contract/system.js';
import type { Loop } from '../loop/loop.js';
import { BaseWatcher, type Watcher } from '../loop/watcher.js';
import { currentBackend } from '../selection/current.js';

/** The watchers of one signal on one loop, and the single subscription that serves them. */
interface Subscription {
  readonly watchers: Set<SignalWatcher>;
  readonly end: () => void;
}

const subscriptions = new WeakMap<Loop, Map<string, Subscription>>();

class SignalWatcher extends BaseWatcher {
  private readonly name: string;
  private readonly callback: (watcher: Watcher) => void;
  private readonly subscription: Subscription;

  constructor(loop: Loop, name: string, callback: (watcher: Watcher) => void, subscription: Subscription) {
    super(loop);
    this.name = name;
    this.callback = callback;
    this.subscription = subscription;
    subscription.watchers.add(this);
  }

  override get external(): boolean {
    return true;
  }

  run(): void {
    if (this.active) this.call(this.callback, this);
  }

  protected override detach(): void {
    super.detach();
    this.leave();
  }

  protected override aborted(): void {
    this.stop();
    this.leave();
  }

  protected describe(): [string, string] {
    return ['signal', this.name];
  }

  private leave(): void {
    const { watchers, end } = this.subscription;
    if (!watchers.delete(this) || watchers.size > 0) return;
    subscriptions.get(this.loop)?.delete(this.name);
    end();
  }
}

function subscribe(loop: Loop, hooks: SignalHooks, name: string): Subscription {
  const byName = subscriptions.get(loop) ?? new Map<string, Subscription>();
  subscriptions.set(loop, byName);
  let subscription = byName.get(name);
  if (!subscription) {
    const watchers = new Set<SignalWatcher>();
    const end = hooks.watch(name, () => {
      for (const watcher of watchers) loop.post(watcher);
    });
    subscription = { watchers, end };
    byName.set(name, subscription);
  }
  return subscription;
}

export function checkSignalName(name: string, value: unknown): void {
  if (typeof value !== 'string' || !/^SIG[A-Z0-9]+$/.test(value)) {
    throw wrongType(name, "a signal's name, such as 'SIGTERM'", value);
  }
}

/**
 * Calls back each time the process receives this signal. Stopping the signal's last watcher restores its default
 * action.
 */
export function signal(name: `SIG${string}`, callback: (watcher: Watcher) => void, options?: Cancellable): Watcher {
  checkSignalName('name', name);
  checkFunction('callback', callback);
  checkOptions('options', options, CANCELLABLE);
  const backend = currentBackend();
  const subscription = subscribe(backend.loop, hooksFor(backend, 'signal'), name);
  return new SignalWatcher(backend.loop, name, callback, subscription).stopOn(options?.signal).start();
}
