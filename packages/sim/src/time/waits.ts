import { type CondVar, condvar } from '@anyevent/core';

/** Conditions that the scenario waits for. They are checked between steps, when no machine's code is on the stack. */
export class Waits {
  private readonly waiting = new Map<
    CondVar<void>,
    { readonly condition: () => boolean; readonly description: string }
  >();

  /** One sentence for each wait, for the message of a run that hangs. */
  get descriptions(): string[] {
    return Array.from(this.waiting.values(), ({ description }) => description);
  }

  /** For a coroutine to `yield*`. It returns once `condition` is true. */
  *until(description: string, condition: () => boolean) {
    if (condition()) return;
    const met = condvar<void>();
    this.waiting.set(met, { condition, description });
    try {
      yield* met;
    } finally {
      this.waiting.delete(met);
    }
  }

  /** Ends the waits whose condition is true, and returns whether there were any. */
  check(): boolean {
    if (this.waiting.size === 0) return false;
    let ended = false;
    for (const [met, { condition }] of this.waiting) {
      if (!condition()) continue;
      this.waiting.delete(met);
      met.send();
      ended = true;
    }
    return ended;
  }
}
