/** The options of anything that an AbortSignal can stop. */
export interface Cancellable {
  /** Stops the work when it aborts. */
  signal?: AbortSignal | undefined;
}

/**
 * All work on one signal shares one listener. With a listener each, Node would warn of a leak from the eleventh on, and
 * removing them would take quadratic time.
 */
class AbortFanOut {
  readonly actions = new Set<() => void>();

  handleEvent(): void {
    for (const action of this.actions) action();
    this.actions.clear();
  }
}

const fanOuts = new WeakMap<AbortSignal, AbortFanOut>();

/** Runs `action` when `signal` aborts. The signal must not be aborted yet. Returns a function that unsubscribes. */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  const fanOut = fanOuts.get(signal) ?? new AbortFanOut();
  if (fanOut.actions.size === 0) {
    fanOuts.set(signal, fanOut);
    signal.addEventListener('abort', fanOut, { once: true });
  }
  fanOut.actions.add(action);
  return () => {
    if (fanOut.actions.delete(action) && fanOut.actions.size === 0) signal.removeEventListener('abort', fanOut);
  };
}
