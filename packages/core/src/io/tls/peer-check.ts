import { Context } from '#host/context';
import type { Loop, PeerCheck, TlsOptions } from '../../runtime/index.js';
import { AnyEventError, copyContext, isPromiseLike } from '../../runtime/index.js';
import { retireSnapshot } from './snapshot.js';

/**
 * Returns a function that runs `checkPeer` like any callback: from the loop, in the async context of this call, and not
 * after a stop. `snapshot` is called for each check, and returns undefined once the work has stopped.
 */
export function createPeerCheck(
  loop: Loop,
  role: 'connect' | 'accept',
  snapshot: () => TlsOptions | undefined,
): PeerCheck {
  const context = new Context();
  return (info, verdict) => {
    const decide = (): void => {
      let options: TlsOptions | undefined;
      try {
        options = snapshot();
        if (!options) throw new AnyEventError('ECANCELED', 'the connection is no longer wanted');
        const { checkPeer } = options;
        throwIfMeantToRefuse(checkPeer?.(info));
      } catch (reason) {
        // A resumed session would present the same certificate again, even after the server has replaced it.
        if (role === 'connect' && options?.resume) retireSnapshot(options);
        verdict.reject(reason);
        return;
      }
      verdict.resolve();
    };
    loop.post({ run: () => loop.invoke(copyContext(context), decide, undefined) });
  };
}

/** Treats other libraries' ways of refusing a peer as refusals, so that such a check does not accept everyone. */
function throwIfMeantToRefuse(result: unknown): void {
  if (result instanceof Error) throw result;
  if (result === false) throw new Error('checkPeer returned false');
  if (!isPromiseLike(result)) return;
  result.then(undefined, () => {});
  throw new TypeError('checkPeer must decide at once, and it returned a promise or a Future');
}
