import { type Loop, log } from '../../runtime/index.js';
import { CALLBACK_NAMES } from './listeners.js';
import { SETTING_NAMES } from './settings.js';

const checked = new WeakSet<object>();

/**
 * Warns, once for each subclass, about a method or field that has the name of a callback or setting. Such a member
 * hides Handle's accessor, and would silently do nothing.
 */
export function warnOfHiddenProperties(handle: object, base: object, loop: Loop): void {
  const subclass = Object.getPrototypeOf(handle) as object;
  if (checked.has(subclass)) return;
  checked.add(subclass);
  const warn = (holder: object, what: string): void => {
    for (const name of [...CALLBACK_NAMES, ...SETTING_NAMES]) {
      if (!('value' in (Object.getOwnPropertyDescriptor(holder, name) ?? {}))) continue;
      const problem = `the ${what} ${name} of ${subclass.constructor.name || 'a subclass'} hides Handle's own`;
      log.warn(`${problem}, and has no effect: pass it to super() as an option, or assign it in the constructor`);
    }
  };
  for (let holder = subclass; holder && holder !== base; holder = Object.getPrototypeOf(holder)) warn(holder, 'method');
  // Fields are defined only when Handle's constructor has returned.
  loop.post({ run: () => warn(handle, 'field') });
}
