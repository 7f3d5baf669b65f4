import { describe, expect, test } from 'vitest';
import { start } from '../support/program.js';
import { install, runtimes } from './runtimes.js';

const nodes = runtimes.filter(({ name }) => name.startsWith('Node'));

describe.runIf(process.platform === 'linux' && process.arch === 'x64')('sim.spawn', () => {
  test.each(nodes)('runs programs as $name does', async (runtime) => {
    const args = ['--test-reporter=tap', 'test/runtimes/program-cases.js'];
    const { code, stdout, stderr } = await start(install(runtime), args).done;
    const failures = stdout.match(/^not ok[\s\S]*?^ +\.\.\.$/gm);
    expect({ code, stderr, failures }).toEqual({ code: 0, stderr: '', failures: null });
    expect(Number(/^# pass (\d+)/m.exec(stdout)[1])).toBeGreaterThan(50);
  });
});
