import { AnyEventError, checkName } from '@anyevent/core/backend';
import type { Disk } from '../disk/disk.js';
import type { MountOptions } from '../disk/volumes.js';
import { installed } from './extension.js';

/** Checks the option `volumes`. */
export function checkVolumes(name: string, value: unknown): void {
  if (!Array.isArray(value)) throw new TypeError(`${name} must be an array of folders`);
  for (const [index, path] of value.entries()) checkName(`${name}[${index}]`, path);
  if (value.length > 0 && !installed.extension) {
    throw new AnyEventError('ENOTSUP', `${name} needs Node's file system: import '@anyevent/sim/node' first`);
  }
}

/** Gives a machine its volumes. It must be called before the machine's code first runs. */
export function mountVolumes(disk: Disk, options: MountOptions): void {
  disk.files = installed.extension?.mount(disk, options);
}
