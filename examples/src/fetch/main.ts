import { type Backend, type Future, withBackend } from '@anyevent/core';
import { parseArguments, USAGE } from './arguments.js';
import { BACKEND_NAMES, loadBackend } from './backends.js';
import { demo } from './demo.js';
import { fetchAll } from './fetch-all.js';
import { describe, printFailure } from './report.js';

/** The job is the same everywhere. Only the way of waiting for it differs. */
function runOn(backend: Backend, job: () => Future<boolean>): Promise<boolean> {
  const blocking = backend.capabilities.has('blocking');
  console.log(`${backend.name} backend, ${blocking ? 'blocking in recv()' : 'with await'}`);
  return withBackend(backend, () => (blocking ? job().recv() : job()));
}

async function demoOnEachBackend(): Promise<boolean> {
  let succeeded = true;
  for (const [index, name] of BACKEND_NAMES.entries()) {
    if (index > 0) console.log();
    const backend = await loadBackend(name).catch((error) => {
      // It alone needs a native add-on.
      if (name !== 'uws') throw error;
      console.log(`skipping the uws backend: ${describe(error)}`);
    });
    if (backend && !(await runOn(backend, demo))) succeeded = false;
  }
  return succeeded;
}

async function main(args: string[]): Promise<boolean> {
  const { backend, help, urls } = parseArguments(args);
  if (help) {
    console.log(USAGE);
    return true;
  }
  if (urls.length > 0) return runOn(await loadBackend(backend), () => fetchAll(urls));
  const chosen = backend !== undefined || process.env.ANYEVENT_BACKEND?.trim();
  return chosen ? runOn(await loadBackend(backend), demo) : demoOnEachBackend();
}

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') printFailure(error);
  process.exit(1);
});

try {
  if (!(await main(process.argv.slice(2)))) process.exitCode = 1;
} catch (error) {
  printFailure(error);
  process.exitCode = 1;
}
