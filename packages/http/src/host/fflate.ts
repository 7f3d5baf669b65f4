// The version for bundlers (the `module` condition) and runtimes that cannot load on demand. Node uses fflate.node.ts.
import { Gunzip } from 'fflate/browser';

export function createGunzip(): Gunzip {
  return new Gunzip();
}
