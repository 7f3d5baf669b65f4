import { AsyncLocalStorage, AsyncResource, executionAsyncId } from 'node:async_hooks';
import type * as portable from './context.js';

class HostContext extends AsyncResource {
  constructor() {
    // This is Node's default trigger id, converted to a small integer, which saves a 16-byte heap number.
    const id = executionAsyncId();
    super('AnyEvent', { triggerAsyncId: id < 2 ** 31 ? id | 0 : id });
  }

  enter<This, Argument>(action: (this: This, argument: Argument) => void, receiver: This, argument: Argument): void {
    this.runInAsyncScope(action, receiver, argument);
  }

  /** Node numbers its async resources anyway, and using that number saves a field in every timer. */
  get serial(): number {
    return this.asyncId();
  }
}

let created = 0;

/** The variant for Bun and Deno, whose async ids do not always increase. */
class CountedContext extends HostContext {
  private readonly position = ++created;

  override get serial(): number {
    return this.position;
  }
}

const isNode = !process.versions.bun && !process.versions.deno;

export const Context: typeof portable.Context = HostContext;
export type Context = portable.Context;

export const OrderedContext = (isNode ? HostContext : CountedContext) as unknown as typeof portable.OrderedContext;
export type OrderedContext = portable.OrderedContext;

export type ContextVariable<T> = portable.ContextVariable<T>;

export function createContextVariable<T>(): ContextVariable<T> | undefined {
  return new AsyncLocalStorage<T>();
}
