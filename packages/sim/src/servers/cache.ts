import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { AnyEventError } from '@anyevent/core/backend';

const UNFINISHED = 'unfinished-';
/** After this many ms, an unfinished entry is taken to belong to a process that was killed. */
const ABANDONED_AFTER = 3_600_000;

/** The cache holds programs that are executed, so it must be a real folder that no other user can change. */
function makePrivateFolder(path: string): boolean {
  const user = process.geteuid?.();
  try {
    // Root must not leave its own files in another user's home folder, which `sudo` may pass on.
    let ancestor = dirname(path);
    while (!existsSync(ancestor)) ancestor = dirname(ancestor);
    if (![user, 0].includes(statSync(ancestor).uid)) return false;

    mkdirSync(path, { recursive: true, mode: 0o700 });
    const status = lstatSync(path);
    return status.isDirectory() && status.uid === user && (status.mode & 0o077) === 0;
  } catch {
    return false;
  }
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, HOME } = process.env;
  const defaults = [join(HOME ?? '', '.cache/anyevent-sim'), `/var/tmp/anyevent-sim-${process.geteuid?.()}`];
  const candidates = XDG_CACHE_HOME ? [resolve(XDG_CACHE_HOME, 'anyevent-sim')] : defaults.filter(isAbsolute);
  const folder = candidates.find(makePrivateFolder);
  if (folder) return folder;
  const problem = `${candidates.join(' or ')} must be a folder that belongs to this user and has mode 700`;
  throw new AnyEventError('EACCES', `there is no safe place for a cache: ${problem}. XDG_CACHE_HOME chooses another`);
}

function removeAbandoned(cache: string): void {
  for (const name of readdirSync(cache).filter((each) => each.startsWith(UNFINISHED))) {
    const changed = lstatSync(join(cache, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - changed > ABANDONED_AFTER) rmSync(join(cache, name), { recursive: true, force: true });
  }
}

/**
 * Returns the cached folder for `inputs`. If there is none, `build` fills a new folder first. That folder is renamed
 * into place, so processes that build at the same time never see each other's unfinished work.
 */
export async function cached(
  name: string,
  inputs: readonly string[],
  build: (folder: string) => Promise<unknown>,
): Promise<string> {
  const cache = cacheFolder();
  const hash = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  const entry = join(cache, `${name}-${hash.slice(0, 32)}`);
  if (existsSync(entry)) return entry;

  removeAbandoned(cache);
  const unfinished = mkdtempSync(join(cache, UNFINISHED));
  try {
    await build(unfinished);
    renameSync(unfinished, entry);
  } catch (error) {
    const anotherProcessWasFirst = (error as NodeJS.ErrnoException).syscall === 'rename' && existsSync(entry);
    if (!anotherProcessWasFirst) throw error;
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
  return entry;
}
