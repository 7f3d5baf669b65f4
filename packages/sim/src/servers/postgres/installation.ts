import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { AnyEventError } from '@anyevent/core/backend';
import { findProgram, isProgram, outputOf } from '../programs.js';

export interface Installation {
  readonly initdb: string;
  readonly postgres: string;
  readonly majorVersion: number;
  /** It changes when the server program does. */
  readonly fingerprint: string;
}

/** Debian and Red Hat keep each version in a folder that is not in PATH. The newest comes first. */
function versionedFolders(parent: string, pattern: RegExp): string[] {
  const names = existsSync(parent) ? readdirSync(parent).filter((name) => pattern.test(name)) : [];
  return names.sort((a, b) => b.localeCompare(a, 'en', { numeric: true })).map((name) => join(parent, name, 'bin'));
}

async function* usualFolders(): AsyncGenerator<string> {
  const initdb = findProgram('initdb');
  if (initdb) yield dirname(realpathSync(initdb));
  const pgConfig = findProgram('pg_config');
  // Debian's pg_config fails unless the development files are installed.
  if (pgConfig) yield* await outputOf(pgConfig, ['--bindir']).then(Array.of<string>, () => []);
  yield* versionedFolders('/usr/lib/postgresql', /^\d+$/);
  yield* versionedFolders('/usr', /^pgsql-\d+$/);
  yield '/usr/local/pgsql/bin';
}

export async function findInstallation(bin: string | undefined): Promise<Installation> {
  for await (const folder of bin === undefined ? usualFolders() : [bin]) {
    const [initdb, postgres] = [resolve(folder, 'initdb'), resolve(folder, 'postgres')];
    if (!isProgram(initdb) || !isProgram(postgres)) continue;
    const version = await outputOf(postgres, ['--version']);
    const { size, mtimeMs } = statSync(postgres);
    return {
      initdb,
      postgres,
      majorVersion: Number(/\d+/.exec(version)),
      fingerprint: `${version} ${size} ${mtimeMs}`,
    };
  }
  const problem = `initdb and postgres were not found in ${bin ?? 'PATH or the usual folders'}`;
  throw new AnyEventError('ENOTSUP', `${problem}. Install PostgreSQL, for example with "apt-get install postgresql"`);
}
