// Finds bugs of npm packages in the simulator, and confirms each on real sockets.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { explore, type Sim } from '@anyevent/sim';
import { command } from '../command.js';

const NAMES = ['http-proxy-middleware', 'aedes', 'ssh2', 'socket.io'];
const USAGE = `Usage: npm run example:found-bugs [NAME]
NAME is one of ${NAMES.join(', ')}. The default is all of them.`;

/** Explores each scenario that the folder `name` exports, and prints its first failure. */
async function find(name: string): Promise<void> {
  const scenarios: Record<string, (sim: Sim) => Promise<void>> = await import(`./${name}/scenario.js`);
  for (const scenario of Object.values(scenarios)) {
    console.log(`== ${name}: the scenario "${scenario.name}" in the simulator\n`);
    const failure: Error = await explore({ runs: 1000 }, scenario).then(
      () => assert.fail(`The scenario "${scenario.name}" passed on every seed.`),
      (error) => error,
    );
    console.log(`${failure.message}\n`);
  }
}

/** Runs the confirmation in a process of its own, which never loads the simulator. */
function confirm(name: string): void {
  console.log(`== ${name}: on real sockets\n`);
  const script = fileURLToPath(new URL(`${name}/confirm.js`, import.meta.url));
  console.log(execFileSync(process.execPath, [script], { encoding: 'utf8', stdio: 'pipe', timeout: 60_000 }));
}

await command(USAGE, async (args) => {
  const unknown = args.find((name) => !NAMES.includes(name));
  if (unknown !== undefined) throw new Error(`There is no example for "${unknown}".\n${USAGE}`);
  for (const name of args.length > 0 ? args : NAMES) {
    await find(name);
    confirm(name);
  }
});
