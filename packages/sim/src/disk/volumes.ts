// The types through which the engine asks `sim/node` for volumes.

/** A machine's volumes as they are now, by the paths that it uses. A path outside them is a RangeError. */
export interface SimDisk {
  /** Returns a copy of a file's bytes. */
  readFile(path: string): Uint8Array;
  /** Returns a file's content as text. */
  readFile(path: string, encoding: 'utf8'): string;
  /** Writes a file durably, even on a full disk, and makes its missing parent folders. */
  writeFile(path: string, data: string | Uint8Array): void;
  /** Returns the names in a folder, sorted. */
  readdir(path: string): string[];
}

export interface MountOptions {
  readonly volumes: readonly string[];
  /** The folder to which `volumes` and the paths of `SimDisk` are relative. Default: the real working directory. */
  readonly cwd?: string | undefined;
  /** True for a spawned program, which gets a temporary folder of its own, and may not change the real disk. */
  readonly confined?: boolean;
}
