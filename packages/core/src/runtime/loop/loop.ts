import { type Context, OrderedContext } from '#host/context';
import { AnyEventError } from '../base/errors.js';
import { Batch } from './batch.js';
import type { BlockingHooks, Driver } from './driver.js';
import { PollWait } from './poll-wait.js';
import { SlotSet } from './slot-set.js';
import { TimerQueue } from './timer-queue.js';
import { offerUncaught } from './uncaught.js';
import type { LoopWatcher, Task, TimerTask, WatcherInfo } from './work.js';

/**
 * The bookkeeping that all backends share: watchers, timers, and the phases of a turn. A backend makes one from its
 * Driver, and core does the rest.
 */
export class Loop {
  /** The driver that gives this loop its clock and its turns. */
  readonly driver: Driver;
  /** @internal Set by each write, so that a short turn knows whether it has any to send. */
  hasWritten = false;
  /** @internal */
  readonly timers = new TimerQueue<TimerTask>();
  /** @internal */
  readonly idlers = new Set<Task>();
  /** @internal */
  readonly pollWait: PollWait;

  private readonly dueTimers = new Batch<TimerTask>();
  private readonly readyStreams = new Batch<Task>();
  private readonly postponed = new Batch<Task>();
  private readonly corked = new Batch<Task>();
  /** Every active watcher except the timers, which are in their queue. */
  private readonly watchers = new SlotSet<LoopWatcher>();
  private references = 0;
  private externals = 0;
  private alive = false;
  private running = false;
  private turnRequested = false;
  private firedSinceIdle = false;
  private wakeTime = Infinity;
  /** The errors that callbacks have thrown while `recv()` blocks. */
  private thrown: unknown[] | undefined;

  /** Creates a loop that runs on `driver`. */
  constructor(driver: Driver) {
    this.driver = driver;
    this.pollWait = new PollWait(driver, (task) => {
      this.postponed.add(task);
      this.requestTurn();
    });
  }

  /**
   * When the next turn is needed: -Infinity if there is work now, and Infinity if only an external event can bring
   * some.
   */
  get nextDeadline(): number {
    return this.hasTasks || this.hasRepeatingWork ? -Infinity : this.timers.nextDeadline;
  }

  /** Like `nextDeadline`, but never the deadline of a timer that has stopped. It sorts the timers, so it costs more. */
  get exactDeadline(): number {
    this.timers.sortTail();
    return this.nextDeadline;
  }

  /** True if nothing can ever happen, because there is no work, no finite timer and no external event source. */
  get stuck(): boolean {
    return this.externals === 0 && this.exactDeadline === Infinity;
  }

  /** Runs one turn, and asks the driver for the next. docs/internals/architecture.md numbers the phases. */
  turn(): void {
    if (this.running) return;
    this.running = true;
    if (this.timers.nextDeadline < Infinity) this.collectDueTimers();
    const fired = this.dueTimers.run() + this.readyStreams.run() + this.postponed.run();
    if (fired === 0 && !this.firedSinceIdle) for (const idler of [...this.idlers]) idler.run();
    this.firedSinceIdle = false;
    this.corked.run();
    this.finishTurn();
  }

  /**
   * Keeps the process alive, and a blocked loop waiting, until the returned function is called. Use it for unsent
   * bytes.
   */
  hold(): () => void {
    let held = true;
    this.externals++;
    this.addReference();
    return () => {
      if (!held) return;
      held = false;
      this.externals--;
      this.dropReference();
    };
  }

  /** Calls back once the runtime has polled for I/O and the watchers have received its events, as a timeout does. */
  catchUp(callback: () => void): void {
    this.post({ run: () => this.pollWait.add({ polled: callback }) });
  }

  /** Returns what `activeWatchers()` would for this loop. */
  list(): WatcherInfo[] {
    return this.activeWatchers().map((watcher) => watcher.info);
  }

  /** Stops every watcher, and destroys what they served, without running a callback or settling a Future. */
  abandon(): void {
    this.abandonAfter(-Infinity);
  }

  /** @internal Returns a function that abandons whatever is started from now on. */
  openScope(): () => void {
    const { serial } = new OrderedContext();
    return () => this.abandonAfter(serial);
  }

  /**
   * @internal Runs a short turn for one stream, which saves a trip through the runtime's loop. Returns false if it
   * cannot now.
   */
  runNow(stream: Task): boolean {
    if (this.running || this.thrown) return false;
    this.running = true;
    this.pollWait.sawEvents = true;
    this.hasWritten = false;
    stream.run();
    this.firedSinceIdle = this.idlers.size > 0;
    // A full turn is already requested for earlier writes. Sending them together is cheaper than one after each read.
    if (this.hasWritten) this.corked.run();
    this.finishTurn();
    return true;
  }

  /** @internal */
  markReady(stream: Task): void {
    this.pollWait.sawEvents = true;
    this.readyStreams.add(stream);
    this.requestTurn();
  }

  /** @internal Runs `task` before the loop next waits, first in, first out. */
  post(task: Task): void {
    this.pollWait.sawEvents = true;
    this.postponed.add(task);
    this.requestTurn();
  }

  /** @internal Runs `task` at the end of the turn, when every callback has made its writes. */
  cork(task: Task): void {
    this.hasWritten = true;
    this.corked.add(task);
    this.requestTurn();
  }

  /**
   * @internal Reports a new timer. The earliest one requests a turn, at whose end the driver's timer is set once for
   * all of them.
   */
  expect(deadline: number): void {
    if (deadline < this.wakeTime) this.requestTurn();
  }

  /** @internal */
  requestTurn(): void {
    if (this.turnRequested || this.running) return;
    this.turnRequested = true;
    this.driver.nextTurn(this.onNextTurn);
  }

  /** @internal */
  register(watcher: LoopWatcher): void {
    this.watchers.add(watcher);
    if (watcher.external) this.externals++;
  }

  /** @internal */
  unregister(watcher: LoopWatcher): void {
    if (this.watchers.delete(watcher) && watcher.external) this.externals--;
  }

  /** @internal */
  addReference(): void {
    if (this.references++ === 0 && !this.running) this.updateAlive();
  }

  /** @internal */
  dropReference(): void {
    if (--this.references === 0 && !this.running) this.updateAlive();
  }

  /** @internal Runs a user's callback in its async context. */
  invoke<Argument>(context: Context, callback: (argument: Argument) => void, argument: Argument): void {
    try {
      context.enter(callback, undefined, argument);
    } catch (error) {
      this.raise(error);
    }
  }

  /**
   * @internal Reports what a callback threw to `onUncaught`, or else out of the blocking `recv()`, or else to the
   * driver.
   */
  raise(error: unknown): void {
    offerUncaught(error, (left) => this.escalate(left));
  }

  /** @internal */
  escalate(error: unknown): void {
    if (this.thrown) this.thrown.push(error);
    else this.driver.uncaught(error);
  }

  /** @internal */
  block(hooks: BlockingHooks, done: () => boolean): void {
    if (this.running || this.thrown) throw blockedInCallback();
    const thrown: unknown[] = [];
    this.thrown = thrown;
    try {
      this.pollWait.block();
      hooks.runUntil(() => thrown.length > 0 || done());
    } finally {
      this.thrown = undefined;
    }
    // `recv()` can throw only the first error, so the others become uncaught exceptions.
    for (const error of thrown.slice(1)) this.driver.uncaught(error);
    if (thrown.length > 0) throw thrown[0];
  }

  private get hasTasks(): boolean {
    return this.postponed.size + this.corked.size > 0;
  }

  /**
   * Whether streams are ready or idle watchers exist. Those can request turns for ever, so they get them at once only
   * while `alive`.
   */
  private get hasRepeatingWork(): boolean {
    return this.readyStreams.size + this.idlers.size > 0;
  }

  /** Takes all due timers before any runs, so that a timer that sets a zero timer cannot prolong the turn. */
  private collectDueTimers(): void {
    const now = this.driver.now();
    if (this.timers.nextDeadline > now) return;
    for (const timer of this.timers.takeDue(now)) {
      timer.markDue();
      this.dueTimers.add(timer);
    }
  }

  private finishTurn(): void {
    if (this.pollWait.wantsPoll)
      this.pollWait.poll(this.thrown !== undefined, this.hasTasks || this.readyStreams.size > 0);
    this.running = false;
    this.updateAlive();
    if (this.hasTasks || (this.alive && this.hasRepeatingWork)) {
      this.requestTurn();
      return;
    }
    const deadline = this.hasRepeatingWork ? this.driver.now() : this.timers.nextDeadline;
    // An earlier wake-up stays: one needless turn costs less than setting the host's timer again for every timeout.
    if (deadline >= this.wakeTime) return;
    if (this.alive && deadline <= this.driver.now()) {
      this.requestTurn();
    } else {
      this.wakeTime = deadline;
      this.driver.wakeAt(deadline, this.onWake);
    }
  }

  private updateAlive(): void {
    if (this.alive === this.references > 0) return;
    this.alive = !this.alive;
    this.driver.keepAlive(this.alive);
  }

  private activeWatchers(): LoopWatcher[] {
    const due = this.dueTimers.pending().filter((timer) => timer.active);
    return [...new Set([...this.timers.timers, ...due, ...this.watchers.members])].sort((a, b) => a.serial - b.serial);
  }

  private abandonAfter(serial: number): void {
    for (const task of [...this.postponed.pending(), ...this.corked.pending()]) task.dropIfAfter?.(serial);
    // Ending a Handle can start a watcher, to send its last bytes.
    for (let pass = 0; pass < 2; pass++) {
      for (const watcher of this.activeWatchers()) if (watcher.serial > serial) watcher.abandon();
    }
  }

  private readonly onNextTurn = (): void => {
    this.turnRequested = false;
    this.turn();
  };

  private readonly onWake = (): void => {
    this.wakeTime = Infinity;
    this.turn();
  };
}

export function blockedInCallback(): AnyEventError {
  return new AnyEventError('EDEADLK', 'recv() cannot block inside a callback: use cb(), await or a coroutine there');
}
