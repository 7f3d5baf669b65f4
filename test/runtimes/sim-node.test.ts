import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { certificate } from '../support/certificate.js';
import { scratchFolder, start } from '../support/program.js';
import { installPackages } from './application.js';
import { install, runtimes } from './runtimes.js';

const isNode = ({ name }) => name.startsWith('Node');

describe.runIf(process.platform === 'linux' && process.arch === 'x64')('sim/node', () => {
  test.each(runtimes.filter(isNode))('passes its cases on $name, under node:test', async (runtime) => {
    const identity = JSON.stringify(certificate(['localhost', '127.0.0.1', 'web']));
    const args = ['--test-reporter=tap', 'test/runtimes/sim-node-cases.js', identity];
    const { code, stdout, stderr } = await start(install(runtime), args).done;
    const failures = stdout.match(/^ +not ok[\s\S]*?^ +\.\.\.$/gm);
    expect({ code, stderr, failures }).toEqual({ code: 0, stderr: '', failures: null });
    expect(Number(/^# pass (\d+)/m.exec(stdout)[1])).toBeGreaterThan(100);
  });

  test.each(runtimes.filter((runtime) => !isNode(runtime)))('says what $name lacks', async (runtime) => {
    const cwd = scratchFolder();
    installPackages(cwd);
    const source = "await import('@anyevent/sim/node').catch((e) => console.log(e.code, e.message));";
    writeFileSync(join(cwd, 'program.js'), source);
    const { stdout } = await start(install(runtime), [...runtime.flags, 'program.js'], { cwd }).done;
    expect(stdout).toMatch(new RegExp(`^ENOTSUP sim/node needs .+, which ${runtime.name} [\\d.]+ lacks`));
  });
});
