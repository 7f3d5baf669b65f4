import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AnyEventError } from '@anyevent/core/backend';
import { cached } from './cache.js';
import { findProgram, outputOf } from './programs.js';

export interface NativeFiles {
  readonly supervisor: string;
  readonly library: string;
}

const INSTALL = 'Install one, for example with "apt-get install gcc libc6-dev"';
const FLAGS = ['-std=gnu11', '-O1'];
const TARGETS = {
  supervisor: ['supervisor.c', 'processes.c', 'connections.c'],
  'preload.so': ['-shared', '-fPIC', 'preload-scheduling.c', 'preload-system.c', '-ldl'],
};

async function compile(sources: string, folder: string, compilerName: string): Promise<void> {
  const compiler = findProgram(compilerName);
  if (!compiler) {
    throw new AnyEventError(
      'ENOTSUP',
      `a simulated server needs a C compiler, and ${compilerName} is missing. ${INSTALL}`,
    );
  }
  const outcomes = await Promise.allSettled(
    Object.entries(TARGETS).map(([target, words]) => {
      const inputs = words.map((word) => (word.endsWith('.c') ? join(sources, word) : word));
      return outputOf(compiler, [...FLAGS, '-o', join(folder, target), ...inputs], { ...process.env, TMPDIR: folder });
    }),
  );
  const cause = outcomes.find((outcome) => outcome.status === 'rejected')?.reason;
  if (cause) {
    const problem = `a simulated server needs a working C compiler with glibc's headers. ${INSTALL}`;
    throw new AnyEventError('ENOTSUP', `${problem}.\n${cause.message}`, { cause });
  }
  // The server may run as another user, who opens the library through an inherited descriptor.
  chmodSync(join(folder, 'preload.so'), 0o755);
}

/** Compiles the C sources, unless the cache has them for this system. */
export async function buildNativeFiles(): Promise<NativeFiles> {
  // This file and its bundle are both two folders below the package.
  const sources = fileURLToPath(new URL('../../native', import.meta.url));
  const compiler = process.env.CC || 'cc';
  const files = readdirSync(sources).map((name) => join(sources, name));
  // Containers with different C libraries may share one home folder.
  const contents = [...files.sort(), '/etc/os-release'].filter(existsSync).map((file) => readFileSync(file, 'utf8'));
  const inputs = [process.arch, compiler, JSON.stringify([FLAGS, TARGETS]), ...contents];
  const folder = await cached('native', inputs, (target) => compile(sources, target, compiler));
  return { supervisor: join(folder, 'supervisor'), library: join(folder, 'preload.so') };
}
