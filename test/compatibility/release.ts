// The first release's sources, taken from the history and compiled against today's packages.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { launch, root } from '../support/program.ts';

export const RELEASE = '8ac505f';

export const historyMissing = spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`], { cwd: root }).status !== 0;
if (historyMissing) console.warn(`Skipping the compatibility tests: this clone does not have commit ${RELEASE}.`);

const PARTS = ['examples', 'packages/conformance', 'packages/core'];

/** A folder for the length of the current suite, in which the names of the packages lead to today's. */
export function releaseFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-release-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function buildRelease(folder) {
  const archive = execFileSync('git', ['archive', RELEASE, 'tsconfig.base.json', ...PARTS], {
    cwd: root,
    maxBuffer: 1 << 26,
  });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  cpSync(join(root, 'examples/node_modules/@cloudamqp'), join(folder, 'examples/node_modules/@cloudamqp'), {
    recursive: true,
    dereference: true,
  });
  cpSync(join(root, 'test/compatibility/programs'), folder, { recursive: true });

  const projects = [...PARTS, 'examples/src/chat/page'];
  for (const project of projects) {
    // Without its references, a project finds the declarations of the installed packages.
    const path = join(folder, project, 'tsconfig.json');
    const config = JSON.parse(readFileSync(path, 'utf8'));
    writeFileSync(path, JSON.stringify({ ...config, references: undefined }));
  }
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { stdout } = await launch(process.execPath, [tsc, '--build', ...projects], { cwd: folder }).done;
  // One check has a table with a row for every Capability, which any new capability must outdate.
  expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/checks\/capabilities\.ts\(21,7\): error TS2739/)]);
}
