// The version for runtimes without environment variables. Node uses environment.node.ts.

export function environment(_name: string): string | undefined {
  return undefined;
}
