// Runs each scenario on each backend, in a process of its own. docs/internals/reliability.md describes them.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { BACKENDS, SCENARIOS, type Scenario } from './scenarios/index.js';

const USAGE = `usage: npm run soak -- [--scale FRACTION] [SCENARIO...] [BACKEND...]
scenarios: ${Object.keys(SCENARIOS).join(', ')}
backends: ${BACKENDS.join(', ')}`;

const TIME_LIMIT = 10 * 60_000;

function exitWithUsage(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function readArguments(): { words: string[]; scale: number } {
  try {
    const options = { scale: { type: 'string', default: '1' } } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    return { words: positionals, scale: Number(values.scale) };
  } catch (error) {
    return exitWithUsage((error as Error).message);
  }
}

/** Returns the members of `all` that `words` names, or all of them if it names none. */
function select(all: readonly string[], words: string[]): readonly string[] {
  return words.some((word) => all.includes(word)) ? all.filter((name) => words.includes(name)) : all;
}

function passes(name: string, { ulimit, nodeFlags = [] }: Scenario, backend: string, scale: number): boolean {
  const subject = fileURLToPath(new URL('harness/subject.js', import.meta.url));
  const command = [process.execPath, '--expose-gc', ...nodeFlags, subject, name, String(scale)];
  const start = performance.now();
  console.log(`${name} on ${backend}`);
  const { status, signal } = spawnSync(
    'sh',
    ['-c', `${ulimit ? `ulimit ${ulimit} && ` : ''}exec "$@"`, 'sh', ...command],
    {
      env: { ...process.env, ANYEVENT_BACKEND: backend === 'sim' ? 'pure' : backend },
      stdio: ['ignore', 'inherit', 'inherit'],
      timeout: TIME_LIMIT,
      killSignal: 'SIGKILL',
    },
  );
  const verdict = status === 0 ? 'passed' : `FAILED (${signal ?? `exit code ${status}`})`;
  console.log(`  ${verdict} in ${((performance.now() - start) / 1000).toFixed(0)} s`);
  return status === 0;
}

const { words, scale } = readArguments();
const unknown = words.find((word) => !Object.hasOwn(SCENARIOS, word) && !BACKENDS.includes(word));
if (unknown !== undefined) exitWithUsage(`${JSON.stringify(unknown)} is neither a scenario nor a backend`);
if (!(scale > 0 && scale <= 1)) exitWithUsage('--scale must be above 0, and 1 at most');

const runs = select(Object.keys(SCENARIOS), words).flatMap((name) => {
  const scenario = SCENARIOS[name] as Scenario;
  const backends = select(BACKENDS, words).filter((backend) => (backend === 'sim') === !!scenario.simulated);
  return backends.map((backend) => ({ name, scenario, backend }));
});
if (runs.length === 0) exitWithUsage('none of these scenarios runs on any of these backends');

const failed = runs.filter(({ name, scenario, backend }) => !passes(name, scenario, backend, scale));
console.log(`${runs.length - failed.length} of ${runs.length} runs passed`);
for (const { name, backend } of failed) console.log(`failed: ${name} on ${backend}`);
process.exitCode = failed.length > 0 ? 1 : 0;
