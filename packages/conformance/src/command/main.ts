import { checks } from '../checks/index.js';
import { timeLimit } from '../harness/host.js';
import { type Outcome, tryCheck } from '../run.js';
import { loadBackend, UsageError } from './load.js';

const USAGE = `Usage: anyevent-conformance <module>

Checks a backend for @anyevent/core against the rules that all backends keep.
<module> is a package name or a path. It exports a function that makes the
backend, as its default or under its one name that ends in "Backend".

ANYEVENT_CHECK_TIMEOUT  milliseconds after which a check counts as hung (20000)

Exit status: 0 if no check failed, 1 if one did, 2 if none could be run.`;

const LABELS: Record<Outcome['result'], string> = { passed: 'pass', skipped: 'skip', failed: 'FAIL' };

function row(result: string, time: string, text: string): string {
  return `${result.padEnd(6)} ${time.padStart(6)}  ${text}`;
}

function describe(outcome: Outcome, ms: number): string {
  const { result, name } = outcome;
  if (result === 'skipped') return row(LABELS[result], '', `${name} (needs ${outcome.lacks.join(', ')})`);
  const details = result === 'failed' ? String(outcome.error).split('\n') : [];
  return [row(LABELS[result], ms.toFixed(0), name), ...details.map((line) => row('', '', `  ${line}`))].join('\n');
}

async function checkModule(specifier: string): Promise<number> {
  const { create, sample } = await loadBackend(specifier);
  console.log(`Backend: ${sample.name}\nCapabilities: ${[...sample.capabilities].join(', ') || 'none'}\n`);
  console.log(row('result', 'ms', 'check'));
  const counts = { passed: 0, skipped: 0, failed: 0 };
  for (const check of checks) {
    const start = performance.now();
    const outcome = await tryCheck(check, create);
    counts[outcome.result]++;
    console.log(describe(outcome, performance.now() - start));
  }
  console.log(`\n${counts.passed} passed, ${counts.skipped} skipped, ${counts.failed} failed`);
  return counts.failed > 0 ? 1 : 0;
}

/** Returns the exit status. */
async function main(args: string[]): Promise<number> {
  if (args.includes('--help') || args.includes('-h')) {
    console.log(USAGE);
    return 0;
  }
  try {
    const option = args.find((arg) => arg.startsWith('-'));
    if (option) throw new UsageError(`unknown option ${option}\n\n${USAGE}`);
    if (args.length !== 1 || !args[0]) throw new UsageError(`name exactly one module\n\n${USAGE}`);
    timeLimit();
    return await checkModule(args[0]);
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof RangeError)) throw error;
    console.error(`anyevent-conformance: ${error.message}`);
    return 2;
  }
}

// A broken backend may keep the process alive, so the command exits explicitly once its output is flushed.
void main(process.argv.slice(2)).then((status) => process.stdout.write('', () => process.exit(status)));
