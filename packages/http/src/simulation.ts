import { currentBackend } from '@anyevent/core';

/**
 * Returns whether the simulator is running. Users keep seeds in their tests, and an extra byte in a request, or an
 * extra turn before it is written, would change the run that a seed produces. So the client adds neither there.
 */
export function isSimulated(): boolean {
  return currentBackend().loop.driver.deterministic === true;
}
