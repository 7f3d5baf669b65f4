// The version for a runtime without `process`. process.node.ts is the Node version of this file.

export function environment(_name: string): string | undefined {
  return undefined;
}

export function atExit(_action: () => void): void {}

export function firstAtExit(_action: () => void): void {}

export function isClusterWorker(): boolean {
  return false;
}

/** Makes the controller of a signal that core gives to user code, which may add any number of listeners. */
export function createAbortController(): AbortController {
  return new AbortController();
}
