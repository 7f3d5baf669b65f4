// What the simulator writes to files and to a terminal.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { explore, simulate } from '@anyevent/sim';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { program, scratchFolder } from '../../../../test/support/program.js';
import { deposits, failureOf, ignore } from './support.js';

describe('ANYEVENT_TRACE', () => {
  afterEach(() => void vi.unstubAllEnvs());
  const fail = (message) => failureOf(simulate({}, () => Promise.reject(new Error(message))));

  test('gets one page for each failure, which its message names', async () => {
    const folder = join(scratchFolder(), 'not/yet');
    vi.stubEnv('ANYEVENT_TRACE', folder);
    await simulate({}, ignore);
    const errors = [await fail('one'), await fail('two'), await failureOf(explore({ runs: 10 }, deposits))];
    const paths = errors.map(({ message }) => /^Its page is (.*)$/m.exec(message)[1]);
    expect(readdirSync(folder).sort()).toEqual(paths.map((path) => basename(path)).sort());
    const [one, two, shrunk] = paths.map((path) => readFileSync(path, 'utf8'));
    expect(one).toContain('<h1>one</h1>');
    expect(two).toContain('<h1>two</h1>');
    expect(shrunk).toContain('<span>1 fault</span>');
  });

  test('that cannot be written to does not hide the failure', async () => {
    const file = join(scratchFolder(), 'file');
    writeFileSync(file, '');
    vi.stubEnv('ANYEVENT_TRACE', file);
    expect((await fail('boom')).message).toMatch(/^boom\n.*could not be written to ANYEVENT_TRACE.*EEXIST/s);
  });
});

describe('progress', () => {
  /** What standard error gets from a search whose seed 4 fails, if each run seems to take `ms`. */
  async function shown(isTTY, ms) {
    const source = `
      let clock = 0;
      performance.now = () => clock;
      process.stderr.isTTY = ${isTTY};
      const { explore } = await import('@anyevent/sim');
      await explore({ runs: 10 }, async (sim) => {
        clock += ${ms};
        sim.host('a', () => {});
        await sim.chaos({ machines: ['a'], duration: 100 });
        if (sim.seed === 4) throw new Error('found');
      }).catch(() => {});`;
    return (await program(source, { env: { TERM: 'xterm' } }).done).stderr;
  }

  test('is one line on a terminal, which is erased at the end', async () => {
    expect((await shown(true, 1000)).split('\r\x1b[K')).toEqual([
      '',
      'explore: 2 of 10 seeds passed, about 8 s to go',
      'explore: 3 of 10 seeds passed, about 7 s to go',
      'explore: seed 4 fails\n',
      expect.stringMatching(/^explore: shrinking, \d+ faults left$/),
      '',
    ]);
  });

  test('names only the failing seed in a short search, and nothing in a log', async () => {
    expect([await shown(true, 100), await shown(false, 1000)]).toEqual(['\r\x1b[Kexplore: seed 4 fails\n', '']);
  });
});
