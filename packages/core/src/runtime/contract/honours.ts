import { AnyEventError } from '../base/errors.js';

/**
 * A hook lists the optional request members that it implements, and core refuses the others with ENOTSUP. The list is a
 * property of the function, so a backend that replaces one hook of another backend does not inherit the list.
 */
export interface Honours<Option extends string> {
  /** The optional request members that the hook implements. */
  honours?: readonly Option[] | undefined;
}

/** Throws ENOTSUP if `hook` does not list an option that is in use: one that is not undefined, false or 0. */
export function checkHonoured<Option extends string>(
  backend: { name: string },
  hook: Honours<Option>,
  options: { [Name in NoInfer<Option>]?: unknown },
): void {
  for (const [option, value] of Object.entries(options)) {
    if (!value || hook.honours?.includes(option as Option)) continue;
    throw new AnyEventError('ENOTSUP', `the ${backend.name} backend does not support the option '${option}'`);
  }
}
