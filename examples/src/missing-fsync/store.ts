// A store that keeps one JSON value in a file, with two ways to save it.
import { readFile, rename, writeFile } from '@anyevent/core/fs';

export type Save = (path: string, value: unknown) => PromiseLike<void>;

export async function load(path: string): Promise<unknown> {
  return JSON.parse(await readFile(path, 'utf8'));
}

/** The rename makes this safe from a crash. Nothing is synced, though, so a power loss can undo or tear the save. */
export const saveWithoutSync: Save = async (path, value) => {
  await writeFile(`${path}.tmp`, JSON.stringify(value));
  await rename(`${path}.tmp`, path);
};

/** An atomic write syncs the temporary file, renames it, and syncs the folder. */
export const saveAtomically: Save = (path, value) => writeFile(path, JSON.stringify(value), { atomic: true });
