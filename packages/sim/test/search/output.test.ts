// How programs' output appears in a failure's message and page.
import '@anyevent/sim/node';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sleep } from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/program.js';
import { failureOf } from '../faults/support.js';

function programFile(source) {
  const file = join(scratchFolder(), 'program.mjs');
  writeFileSync(file, source);
  return file;
}

test("a failure shows each program's last lines, without control characters", async () => {
  const file = programFile(`
    for (let line = 1; line <= 20; line++) console.log(process.argv[2], line);
    console.log('\\x1b[31mred\\x1b[0m \\x1b[2J' + 'x'.repeat(5000));`);
  const run = simulate({}, async (sim) => {
    for (const name of ['a', 'b']) await sim.spawn(name, file, { args: [name] }).exited();
    throw new Error('on purpose');
  });
  const { message } = await failureOf(run);
  for (const name of ['a', 'b']) {
    expect(message).toContain(
      `The last output of ${name}:\n  ${name} 17\n  ${name} 18\n  ${name} 19\n  ${name} 20\n  red \\x1b[2Jxx`,
    );
  }
  expect(message.length).toBeLessThan(2500);
});

test('a printed stack does not push the other events out of the message', async () => {
  const file = programFile(`
    console.log('connecting');
    console.error(Object.assign(new Error('lost'), { details: Array(30).fill({ field: 'x'.repeat(80) }) }));`);
  const run = simulate({}, async (sim) => {
    await sim.spawn('a', file).exited();
    throw new Error('on purpose');
  });
  const { message } = await failureOf(run);
  expect(message.match(/(?<= ms {2}a: ).*/g)).toEqual([
    'start',
    'log  connecting',
    'log  Error: lost',
    'exit  a exits with code 0',
  ]);
});

test('`twice` ignores the text of logs', async () => {
  const file = programFile('console.log(process.env.RUN);');
  let runs = 0;
  await explore({ runs: 1, twice: true }, (sim) => sim.spawn('a', file, { env: { RUN: `${++runs}` } }).exited());
  expect(runs).toBe(2);
});

test('old log lines are shortened to bound memory, and the page says so', async () => {
  const file = programFile(`for (let line = 0; line < 40; line++) console.log('</script>'.padEnd(1_000_000, 'x'));`);
  const sim = await simulate({}, async (sim) => {
    sim.spawn('a', file);
    await sleep(1);
    return sim;
  });
  const lengths = sim.trace.filter(({ kind }) => kind === 'log').map(({ text }) => text.length);
  expect([lengths.length, lengths[0], lengths.at(-1)]).toEqual([40, 65, 1_000_000]);
  expect(lengths.reduce((sum, length) => sum + length)).toBeLessThan(17_000_000);
  const page = sim.toHtml();
  expect(page).toMatch(/The ends of \d+ old log lines were dropped/);
  expect([page.length < 200_000, page.match(/<\/script>/g).length]).toEqual([true, 2]);
});
