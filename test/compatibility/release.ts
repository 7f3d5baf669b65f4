// An earlier release's sources, taken from the history and compiled against today's packages.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { launch, root } from '../support/program.ts';

export function isInHistory(commit) {
  const found = spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: root }).status === 0;
  if (!found) console.warn(`Skipping the compatibility tests of commit ${commit}, which this clone does not have.`);
  return found;
}

/** A folder for the length of the current suite, in which the names of the packages lead to today's. */
export function releaseFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-release-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each project's nested projects come before it. */
const PROJECTS = [
  'examples/src/chat/page',
  'examples',
  'packages/backend-pure/src/sim/page/viewer',
  ...['core', 'conformance', 'backend-node', 'backend-pure', 'backend-uws', 'http', 'cbor'].map(
    (name) => `packages/${name}`,
  ),
];

/** `incompleteTables` are the files with a row for every capability or option, which any addition must outdate. */
export async function buildRelease({ commit, incompleteTables }, folder) {
  const parts = ['tsconfig.base.json', 'examples', 'packages', 'scripts'];
  const archive = execFileSync('git', ['archive', commit, ...parts], { cwd: root, maxBuffer: 1 << 26 });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  for (const path of ['node_modules', 'examples/node_modules']) symlinkSync(join(root, path), join(folder, path));
  cpSync(join(root, 'test/compatibility/programs'), folder, { recursive: true });

  const projects = PROJECTS.filter((project) => existsSync(join(folder, project, 'tsconfig.json')));
  for (const project of projects) {
    // Without references to other packages, a project finds the declarations of the installed ones.
    const path = join(folder, project, 'tsconfig.json');
    const config = JSON.parse(readFileSync(path, 'utf8'));
    const references = config.references?.filter((reference) => !reference.path.startsWith('..'));
    // The default place is in node_modules, which here belongs to today's checkout.
    const compilerOptions = { ...config.compilerOptions, tsBuildInfoFile: 'tsbuildinfo' };
    writeFileSync(path, JSON.stringify({ ...config, compilerOptions, references }));
  }
  const node = (...args) => launch(process.execPath, args, { cwd: folder }).done;
  const { stdout } = await node(join(root, 'node_modules/typescript/bin/tsc'), '--build', ...projects);
  const errors = stdout.trim().split('\n');
  expect(
    errors.map((error) => /^packages\/(\S+)\(\d+,\d+\): error TS27(?:39|40|41)/.exec(error)?.[1] ?? error),
  ).toEqual(incompleteTables);
  if (existsSync(join(folder, 'scripts/bundle.mjs')))
    expect(await node('scripts/bundle.mjs')).toMatchObject({ code: 0 });
}
