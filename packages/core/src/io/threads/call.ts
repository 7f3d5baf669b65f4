import type { Loop, Source, ThreadReply, ThreadRunner } from '../../runtime/index.js';
import { FutureImpl, Hold } from '../../runtime/index.js';

/** How a call reports its end. */
export interface CallEvents {
  answered(call: Call): void;
  /** It was cancelled, or its scope is over. */
  withdrawn(call: Call): void;
  loadFailed(error: unknown): void;
}

/** One call of a pool, waiting or running. Unlike an Operation, it leaves the function's error as it is. */
export class Call extends Hold implements ThreadReply, Source {
  readonly future = new FutureImpl<unknown>(this);
  readonly name: string;
  /** A copy of the arguments, while it waits. */
  args: readonly unknown[] | undefined = undefined;
  runner: ThreadRunner | undefined = undefined;
  /** Its neighbours in the CallQueue. */
  previous: Call | undefined = undefined;
  next: Call | undefined = undefined;
  private readonly events: CallEvents;

  constructor(loop: Loop, name: string, events: CallEvents) {
    super(loop, 'thread', `calling ${name}() in a thread`);
    this.name = name;
    this.events = events;
  }

  resolve(value: unknown): void {
    if (!this.active) return;
    this.future.resolve(value, this.loop);
    this.stop();
    this.events.answered(this);
  }

  reject(error: unknown): void {
    if (!this.active) return;
    this.future.reject(error, this.loop);
    this.stop();
    this.events.answered(this);
  }

  loadFailed(error: unknown): void {
    if (!this.active) return;
    this.events.loadFailed(error);
    this.reject(error);
  }

  cancel(reason: unknown): undefined {
    this.abandon();
    this.future.abort(reason, this.loop);
  }

  override abandon(): void {
    if (!this.active) return;
    this.stop();
    this.events.withdrawn(this);
  }

  describeWork(): string {
    return `a call of ${this.name}() in a thread`;
  }
}
