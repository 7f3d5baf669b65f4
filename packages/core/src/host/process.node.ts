export function environment(name: string): string | undefined {
  try {
    return process.env[name];
  } catch {
    return undefined; // Deno, run without --allow-env
  }
}

export function atExit(action: () => void): void {
  process.once('exit', action);
}

export function isClusterWorker(): boolean {
  return (process.getBuiltinModule('node:cluster') as unknown as { isWorker: boolean }).isWorker;
}
