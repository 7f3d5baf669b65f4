/**
 * Two installed copies of core must act as one. So process-wide state lives on `globalThis`, and objects are known
 * by a registered symbol, never by `instanceof`. Copies cooperate only if they have the same contract version.
 */
const CONTRACT_VERSION = 1;

export function sharedSymbol(name: string): symbol {
  return Symbol.for(`anyevent.v${CONTRACT_VERSION}.${name}`);
}

/** The value that every copy of core holds under `name`. */
export function shared<T>(name: string, create: () => T): T {
  const holder = globalThis as unknown as Record<symbol, Map<string, unknown> | undefined>;
  const key = sharedSymbol('state');
  let state = holder[key];
  if (!state) {
    state = new Map();
    Object.defineProperty(globalThis, key, { value: state });
  }
  if (!state.has(name)) state.set(name, create());
  return state.get(name) as T;
}

/** A simulator installs `find`, which returns the state of the simulated program that is running, if one is. */
export const simulatedProgram = shared<{ find?: () => Map<string, unknown> | undefined }>(
  'simulated-program',
  () => ({}),
);

/** Like `shared`, but it returns a getter, and each program that a simulator runs has a value of its own. */
export function perProgram<T>(name: string, create: () => T): () => T {
  const real = shared(name, create);
  return () => {
    const state = simulatedProgram.find?.();
    if (state && !state.has(name)) state.set(name, create());
    return state ? (state.get(name) as T) : real;
  };
}

export function addBrand(type: { prototype: object }, brand: symbol): void {
  Object.defineProperty(type.prototype, brand, { value: true });
}

export function hasBrand(value: unknown, brand: symbol): boolean {
  return (value as Record<symbol, unknown> | null | undefined)?.[brand] === true;
}
