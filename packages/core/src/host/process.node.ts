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
