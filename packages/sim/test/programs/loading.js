import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import Module from 'node:module';
import { simulate } from '@anyevent/sim';
import { failureOf, outputOf, wait, withFiles, withScript } from './support.js';

const TYPESCRIPT = {
  'main.ts': `
    import { type Shape, Square, Kind } from './shapes.js';
    import { sides } from './lib';
    import legacy from './legacy.cts';
    namespace Limits { export const max = 9; }
    { using _ = { [Symbol.dispose]: () => console.log('disposed') }; }
    const shape: Shape = new Square(3);
    console.log(shape.size, Kind[Kind.Round], Limits.max, sides, legacy);
    shape.fail();`,
  'shapes.ts': `export interface Shape {
      size: number;
      fail(): void;
    }
    export enum Kind { Flat, Round }
    export class Square {
      constructor(readonly size: number) {}
      fail(): void { throw new Error('failed'); }
    }`,
  'lib/index.ts': 'export const sides: number = 4;',
  'legacy.cts': `import path = require('node:path'); const sep: string = path.posix.sep; export = sep;`,
};

const BROKEN = {
  'absent.mjs': [{}, /absent\.mjs cannot be loaded.*Check the path/s],
  'import.mjs': [{ 'import.mjs': `import './gone.js';` }, /gone\.js.*imported from .*import\.mjs/],
  'name.mjs': [{ 'name.mjs': `import { gone } from 'node:fs';` }, /export named 'gone'.*name\.mjs/],
  'syntax.mjs': [{ 'syntax.mjs': `import './lib.mjs';`, 'lib.mjs': '\nlet = = ;' }, /lib\.mjs:2\)\nCorrect that file/],
  'twice.mjs': [{ 'twice.mjs': 'let a;\n\nlet a;' }, /already been declared.*twice\.mjs:3/],
  'syntax.cjs': [{ 'syntax.cjs': '\nconst = ;' }, /syntax\.cjs:2/],
  'syntax.ts': [{ 'syntax.ts': 'type A = 1;\nconst = ;' }, /syntax\.ts:2/],
  'mutable.ts': [{ 'mutable.ts': 'namespace A { export let b = 1; }' }, /not supported.*mutable\.ts:1.*build/s],
};

export const cases = {
  'TypeScript runs without a build, and a stack has its lines': () =>
    withFiles(TYPESCRIPT, async (at) => {
      const output = await outputOf(at('main.ts'));
      assert.match(output, /^disposed\n3 Round 9 4 \/\nError: failed\n.*shapes\.ts:8:28\)\n.*main\.ts:9:11/);
    }),

  'a file that has changed is compiled again': () =>
    withScript('console.log(1);', async (file) => {
      assert.equal(await outputOf(file), '1\n');
      writeFileSync(file, 'console.log(22);');
      assert.equal(await outputOf(file), '22\n');
    }),

  async 'a file that cannot be loaded fails the run, whatever the restart policy'() {
    for (const [entry, [files, message]] of Object.entries(BROKEN)) {
      await withFiles(files, async (at) => {
        const run = simulate({}, (sim) => sim.spawn('app', at(entry), { restart: 'always' }).exited());
        assert.match((await failureOf(run)).message, message);
      });
    }
  },

  async 'what is not simulated fails with its name and with advice'() {
    const attempts = {
      "new (await import('node:worker_threads')).Worker('', { eval: true })": /new Worker .* main thread/,
      "(await import('node:child_process')).execSync('true')": /child_process\.execSync .* sim\.spawn/,
      "await import('data:text/javascript,')": /data: URL .* in a file/,
      ...(Module.registerHooks && {
        "(await import('node:module')).registerHooks({})": /module\.registerHooks .* Build the program/,
      }),
    };
    for (const [source, message] of Object.entries(attempts)) {
      const run = withScript(source, (file) => simulate({}, (sim) => sim.spawn('app', file) && wait(10)));
      await assert.rejects(run, { code: 'ENOTSUP', message });
    }
  },

  'bad arguments are refused, and add no machine': () =>
    withScript('', (file) =>
      simulate({}, (sim) => {
        const bad = [{ env: { A: 1 } }, { args: 'a' }, { restart: 'yes' }, { restartDelay: -1 }, { volume: [] }];
        for (const options of bad)
          assert.throws(() => sim.spawn('app', file, options), RegExp(Object.keys(options)[0]));
        assert.throws(() => sim.spawn('app'), /file/);
        const program = sim.spawn('app', file);
        assert.throws(() => sim.spawn('app', file), /name must be new/);
        assert.throws(() => program.kill('TERM'), /name of a signal/);
        assert.throws(() => program.kill('SIGSTOP'), /sim\.pause/);
        assert.throws(() => program.redeploy({ cwd: '/' }), /unknown name "cwd"/);
        assert.throws(() => sim.listening('app', 0), /port/);
      }),
    ),
};
