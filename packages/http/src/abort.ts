type Watch = { actions: Set<() => void>; listener: () => void };

const watches = new WeakMap<AbortSignal, Watch>();

/**
 * Runs `action` when `signal` aborts, and returns a function that unsubscribes. The requests on one signal share a
 * listener, because Node warns of a leak above ten listeners.
 */
export function whenAborted(signal: AbortSignal, action: () => void): () => void {
  const { actions, listener } = watches.get(signal) ?? watch(signal);
  actions.add(action);
  signal.addEventListener('abort', listener);
  return () => {
    actions.delete(action);
    if (actions.size === 0) signal.removeEventListener('abort', listener);
  };
}

function watch(signal: AbortSignal): Watch {
  const actions = new Set<() => void>();
  const listener = (): void => {
    for (const each of actions) each();
  };
  watches.set(signal, { actions, listener });
  return { actions, listener };
}
