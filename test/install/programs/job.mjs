// For a thread: it needs promises and Node's loop, which a blocked script has not.
import { setImmediate } from 'node:timers/promises';

export const double = (number) => setImmediate(2 * number);
