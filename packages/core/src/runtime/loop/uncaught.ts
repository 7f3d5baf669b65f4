import { Context } from '#host/context';
import { checkFunction } from '../base/arguments.js';
import { perProgram } from '../base/shared.js';

const currentHandlers = perProgram<((error: unknown) => void)[]>('uncaught', () => []);

/**
 * Registers a handler for what callbacks throw, in place of an uncaught exception. The latest handler receives each
 * error.
 */
export function onUncaught(handler: (error: unknown) => void): Disposable {
  checkFunction('handler', handler);
  const context = new Context();
  const entry = (error: unknown): void => context.enter(handler, undefined, error);
  const handlers = currentHandlers();
  handlers.push(entry);
  return {
    [Symbol.dispose](): void {
      if (handlers.includes(entry)) handlers.splice(handlers.indexOf(entry), 1);
    },
  };
}

/** Gives `error` to the latest handler. With none, or if the handler throws, `otherwise` gets an error. */
export function offerUncaught(error: unknown, otherwise: (error: unknown) => void): void {
  const handle = currentHandlers().at(-1) ?? otherwise;
  try {
    handle(error);
  } catch (thrown) {
    otherwise(thrown);
  }
}
