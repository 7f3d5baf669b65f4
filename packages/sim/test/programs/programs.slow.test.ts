import '@anyevent/sim/node';
import { expect, test } from 'vitest';
import { program } from '../../../../test/support/program.js';
import { cases } from './cases.js';
import { withScript } from './support.js';

for (const [name, run] of Object.entries(cases)) test(name, run);

test('spawn asks for sim/node, and sim/node loads no parser until a program needs one', async () => {
  const source = `
    const { simulate } = await import('@anyevent/sim');
    await simulate({}, (sim) => sim.spawn('app', 'main.js')).catch(({ code, message }) => console.log(code, message));
    await import('@anyevent/sim/node');
    console.log(process.report.getReport().sharedObjects.some((path) => path.includes('rolldown')));`;
  expect((await program(source).done).stdout).toMatch(/^ENOTSUP .*import '@anyevent\/sim\/node'.*\nfalse\n$/s);
});

// This has a process of its own, because node:wasi prints a warning.
test('a program cannot give WASI a real folder, but the test can', async () => {
  const script = `
    import { WASI } from 'node:wasi';
    for (const preopens of [{ '/': '.' }, {}, undefined]) {
      try { new WASI({ version: 'preview1', preopens }); console.log('allowed'); } catch ({ code }) { console.log(code); }
    }`;
  const { stdout } = await withScript(script, (file: string) => {
    const source = `
      await import('@anyevent/sim/node');
      const { simulate } = await import('@anyevent/sim');
      await simulate({}, async (sim) => {
        const app = sim.spawn('app', ${JSON.stringify(file)});
        await app.exited();
        console.log(app.output);
      });
      await import(${JSON.stringify(file)});`;
    return program(source).done;
  });
  expect(stdout).toBe('ENOTSUP\nallowed\nallowed\n\nallowed\nallowed\nallowed\n');
});
