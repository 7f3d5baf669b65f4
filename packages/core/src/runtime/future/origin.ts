// An operation's error is made inside the loop, so its stack does not show who started the work. Strict mode adds that.
import { AnyEventError, framesOf } from '../base/errors.js';
import { callSite } from '../base/settings.js';

const origins = new WeakMap<object, string | undefined>();
const marked = new WeakSet<object>();

export function noteOrigin(future: object): void {
  origins.set(future, callSite());
}

/** Only the innermost Future marks an error, however far it spreads. */
export function showOrigin(future: object, error: unknown): void {
  const origin = origins.get(future);
  if (!origin || !(error instanceof AnyEventError) || marked.has(error)) return;
  marked.add(error);
  Reflect.set(error, 'stack', `${error.stack}\n    The operation was started${framesOf(origin)}`);
}
