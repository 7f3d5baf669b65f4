import { currentBackend } from '@anyevent/core';

/**
 * Whether this runs in the simulator. Users keep seeds in their tests, and one more byte in a request, or one more turn
 * before it is written, would change the run that a seed gives. So the client adds neither there.
 */
export function isSimulated(): boolean {
  return currentBackend().loop.driver.deterministic === true;
}
