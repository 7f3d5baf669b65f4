// A host with no environment. environment.node.ts is the twin of this file.

export function environment(_name: string): string | undefined {
  return undefined;
}
