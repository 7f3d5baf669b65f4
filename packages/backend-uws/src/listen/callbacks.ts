export type Callback<Args extends unknown[]> = (...args: Args) => void;

/**
 * The callbacks that a server has registered with uWS. uWS never frees an app or its callbacks, so it gets only forwarding
 * functions. After `clear`, those no longer refer to the server or to the user's handler.
 */
export class Callbacks {
  private readonly targets: unknown[] = [];

  /** After `clear`, the returned function calls `fallback`, if there is one. */
  forward<Args extends unknown[]>(target: Callback<Args>, fallback?: Callback<Args>): Callback<Args> {
    const { targets } = this;
    const index = targets.push(target) - 1;
    return (...args) => ((targets[index] as Callback<Args> | undefined) ?? fallback)?.(...args);
  }

  clear(): void {
    this.targets.length = 0;
  }
}
