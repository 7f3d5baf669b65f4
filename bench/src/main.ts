import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import { CASES, type Case } from './cases.js';
import { chart } from './report/chart.js';
import { showNumber, table, verdict } from './report/table.js';
import { pinning, runCases } from './rounds.js';

const USAGE = `Usage: npm run bench -- [--rounds N] [--unpinned] [--uws-node PATH] [--write] [PATTERN]

PATTERN picks cases by title. --unpinned lets the system choose the cores.
--uws-node runs the cases that need uWS on another Node, for which uWS has a build.
--write, after a run of all cases, updates docs/internals/performance.md and its chart.`;

function exitWithUsage(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments(): { rounds: number; write: boolean; unpinned: boolean; uwsNode: string; pattern: RegExp } {
  try {
    const options = {
      rounds: { type: 'string', default: '5' },
      write: { type: 'boolean', default: false },
      unpinned: { type: 'boolean', default: false },
      'uws-node': { type: 'string', default: process.execPath },
    } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (!/^[1-9]\d*$/.test(values.rounds))
      exitWithUsage(`--rounds must be a whole number from 1, not ${values.rounds}`);
    const pattern = new RegExp(positionals[0] ?? '', 'i');
    return { ...values, rounds: Number(values.rounds), uwsNode: values['uws-node'], pattern };
  } catch (error) {
    exitWithUsage((error as Error).message);
  }
}

async function isAvailable(need: Case['needs']): Promise<boolean> {
  try {
    if (need === 'uws') {
      const load = spawnSync(uwsNode, ['--import', import.meta.resolve('@anyevent/backend-uws/register'), '-e', '']);
      if (load.status !== 0) throw new Error(`uWS does not load on ${uwsNode}; name another Node with --uws-node`);
    }
    if (need === 'perl' && spawnSync('perl', ['-MEV', '-MAnyEvent', '-e1']).status !== 0) {
      throw new Error("it needs Debian's libanyevent-perl and libev-perl");
    }
    if (need === 'cc' && (process.platform !== 'linux' || spawnSync('cc', ['--version']).status !== 0)) {
      throw new Error('it needs Linux and a C compiler');
    }
    if (need === 'databases') for (const start of [postgres, redis]) await (await start()).close();
    return true;
  } catch (error) {
    console.error(`Skipping ${need}: ${(error as Error).message}`);
    return false;
  }
}

const { rounds, write, unpinned, uwsNode, pattern } = readArguments();
const wanted = CASES.filter((row) => pattern.test(row.title));
const needs = new Set(wanted.map((row) => row.needs));
for (const need of needs) if (!(await isAvailable(need))) needs.delete(need);
const cases = wanted.filter((row) => needs.has(row.needs));
if (cases.length === 0) exitWithUsage(`No case that can run matches ${pattern}.`);
if (write && cases.length < CASES.length) exitWithUsage('--write needs every case to run.');

const settings = { rounds, pin: unpinned ? [] : pinning(), uwsNode };
const results = runCases(cases, settings);
const report = table(results, settings);
console.log(`\n${report}`);
const misses = results.filter((result) => verdict(result) === 'missed');
console.log(`\nTargets missed: ${misses.length}`);
for (const { row, peer } of misses)
  console.log(`  ${row.title}, against ${peer?.label}: it must reach ${showNumber(row.target?.[0] ?? 0)}`);

if (write) {
  const page = new URL('../../docs/internals/performance.md', import.meta.url);
  const marked = /(?<=<!-- table -->\n)[\s\S]*(?=<!-- end of table -->)/;
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(marked, () => `${report}\n`),
  );
  writeFileSync(new URL('performance.svg', page), chart(results));
}
