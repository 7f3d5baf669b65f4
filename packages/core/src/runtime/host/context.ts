// The async context of a runtime that has none. context.node.ts is the Node version of this file.

/** Captures the async context in which it is constructed. */
export class Context {
  /** Calls `action` on `receiver`, in this context. */
  enter<This, Argument>(action: (this: This, argument: Argument) => void, receiver: This, argument: Argument): void {
    action.call(receiver, argument);
  }
}

let created = 0;

/** A Context that knows its place in the order of creation. */
export class OrderedContext extends Context {
  private readonly position = ++created;

  get serial(): number {
    return this.position;
  }
}

export interface ContextVariable<T> {
  getStore(): T | undefined;
  run<R>(value: T, body: () => R): R;
}

/** Makes a variable that follows async calls, or returns undefined if the runtime cannot. */
export function createContextVariable<T>(): ContextVariable<T> | undefined {
  return undefined;
}
