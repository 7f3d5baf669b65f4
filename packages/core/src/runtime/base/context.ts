import { Context } from '#host/context';

function capture(into: { copy: Context | undefined }): void {
  into.copy = new Context();
}

/** Returns a new context with the stores of `original`. What `enterWith` sets in the copy stays there. */
export function copyContext(original: Context): Context {
  const result = { copy: undefined };
  original.enter(capture, undefined, result);
  return result.copy as unknown as Context;
}
