// The version for a runtime that cannot load a module on demand. detect.node.ts is the Node version of this file.

export function loadFromApplication(_specifier: string): unknown {
  return undefined;
}
