// Importing `node:process` would open standard input, and make it non-blocking for the whole program.

export function environment(name: string): string | undefined {
  return process.env[name];
}
