import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder, start } from '../../test/support/program.js';

test('shrinks the wrong reply of ioredis 4.16.0, writes its page, and passes with 4.16.1', async () => {
  const env = { ANYEVENT_TRACE: scratchFolder() };
  const { code, stdout, stderr } = await start(process.execPath, ['examples/dist/find-a-bug/main.js'], { env }).done;
  expect([code, stderr]).toEqual([0, '']);
  const [, word, reply] = /^ECHO (\S+) got the reply "(.*)"$/m.exec(stdout);
  expect(reply).not.toBe(word);
  expect(stdout).toMatch(/^Shrunk from \d+ faults to [12], /m);
  expect(readFileSync(/^Its page is (.*)$/m.exec(stdout)[1], 'utf8')).toContain(`<h1>ECHO ${word} got the reply`);
  expect(stdout).toMatch(/4\.16\.1 passes that replay.\nIt passes \d+ seeds of chaos too.\n$/);
}, 240_000);
