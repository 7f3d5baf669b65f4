// A host with no process. process.node.ts is the twin of this file.

export function environment(_name: string): string | undefined {
  return undefined;
}

export function atExit(_action: () => void): void {}

export function isClusterWorker(): boolean {
  return false;
}
