// For bundlers (the `module` condition), and hosts that cannot load on demand. fflate.node.ts is the twin of this file.
import { Gunzip } from 'fflate/browser';

export function createGunzip(): Gunzip {
  return new Gunzip();
}
