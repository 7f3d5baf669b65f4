// A host that cannot load a module on demand. detect.node.ts is the twin of this file.

export function loadFromApplication(_specifier: string): unknown {
  return undefined;
}
