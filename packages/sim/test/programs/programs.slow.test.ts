import '@anyevent/sim/node';
import { expect, test } from 'vitest';
import { program } from '../../../../test/support/program.js';
import { cases } from './cases.js';

for (const [name, run] of Object.entries(cases)) test(name, run);

test('spawn asks for sim/node, and sim/node loads no parser until a program needs one', async () => {
  const source = `
    const { simulate } = await import('@anyevent/sim');
    await simulate({}, (sim) => sim.spawn('app', 'main.js')).catch(({ code, message }) => console.log(code, message));
    await import('@anyevent/sim/node');
    console.log(process.report.getReport().sharedObjects.some((path) => path.includes('rolldown')));`;
  expect((await program(source).done).stdout).toMatch(/^ENOTSUP .*import '@anyevent\/sim\/node'.*\nfalse\n$/s);
});
