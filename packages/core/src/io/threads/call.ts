import { FutureImpl, Hold, type Loop, type Source, type ThreadReply, type ThreadRunner } from '../../runtime/index.js';

/** The events through which a call reports its end. */
export interface CallEvents {
  callFinished(call: ThreadCall): void;
  /** The call was cancelled, or its scope has ended. */
  callCancelled(call: ThreadCall): void;
  loadFailed(error: unknown): void;
}

/** One waiting or running call of a pool. Unlike an Operation, it passes the function's error on unchanged. */
export class ThreadCall extends Hold implements ThreadReply, Source {
  readonly future = new FutureImpl<unknown>(this);
  readonly name: string;
  /** A copy of the arguments, kept while the call waits. */
  args: readonly unknown[] | undefined = undefined;
  runner: ThreadRunner | undefined = undefined;
  /** The call's neighbours in its pool's queue. */
  previous: ThreadCall | undefined = undefined;
  next: ThreadCall | undefined = undefined;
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
    this.events.callFinished(this);
  }

  reject(error: unknown): void {
    if (!this.active) return;
    this.future.reject(error, this.loop);
    this.stop();
    this.events.callFinished(this);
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
    this.events.callCancelled(this);
  }

  describeWork(): string {
    return `a call of ${this.name}() in a thread`;
  }
}
