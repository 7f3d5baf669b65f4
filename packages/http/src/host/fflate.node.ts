import { createRequire } from 'node:module';
import { AnyEventError } from '@anyevent/core';
import type * as Fflate from 'fflate/browser';

let fflate: typeof Fflate | undefined;

/** Loads fflate synchronously, because an `import()` could not finish while `recv()` blocks. */
function load(): typeof Fflate {
  try {
    // This build has the same code as fflate's Node build, but does not import worker threads.
    return createRequire(import.meta.url)('fflate/browser');
  } catch (cause) {
    const advice = "install it, or bundle with the export condition 'module'";
    throw new AnyEventError('ENOTSUP', `cannot load fflate to decompress the body: ${advice}`, { cause });
  }
}

export function createGunzip(): Fflate.Gunzip {
  fflate ??= load();
  return new fflate.Gunzip();
}
