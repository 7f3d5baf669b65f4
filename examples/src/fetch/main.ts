import { AnyEventError, type Backend, type Future, signal, withBackend } from '@anyevent/core';
import { parseArguments, USAGE } from './arguments.js';
import { BACKEND_NAMES, loadBackend } from './backends.js';
import { demo } from './demo.js';
import { fetchAll } from './fetch-all.js';
import { describe, exitIfOutputFailed, printFailure } from './report.js';

const INTERRUPTED = new AnyEventError('ECANCELED', 'interrupted');

/** Runs `job` on `backend`, where only the way of waiting differs. Throws INTERRUPTED after Ctrl-C. */
function runOn(backend: Backend, job: () => Future<boolean>): Promise<boolean> {
  const blocking = backend.capabilities.has('blocking');
  // Bun and Deno cannot pass Ctrl-C to a script that blocks, so there it just ends the process.
  const receivesCtrlC = !blocking || !(process.versions.bun || process.versions.deno);
  return withBackend(backend, async () => {
    let interrupted = false;
    let running: Future<boolean> | undefined;
    const interrupt = (): void => {
      interrupted = true;
      running?.cancel(INTERRUPTED);
    };
    using _watcher = receivesCtrlC ? signal('SIGINT', interrupt) : undefined;
    console.log(`${backend.name} backend, ${blocking ? 'blocking in recv()' : 'with await'}`);
    running = job();
    const succeeded = blocking ? running.recv() : await running;
    // A job that had nearly finished returns its result even if it was cancelled.
    if (interrupted) throw INTERRUPTED;
    return succeeded;
  });
}

async function onEachBackend(job: () => Future<boolean>): Promise<boolean> {
  let succeeded = true;
  for (const [index, name] of BACKEND_NAMES.entries()) {
    if (index > 0) console.log();
    const backend = await loadBackend(name).catch((error) => {
      // Only uws needs a native add-on, which may be missing.
      if (name !== 'uws') throw error;
      console.log(`skipping the uws backend: ${describe(error)}`);
    });
    if (backend && !(await runOn(backend, job))) succeeded = false;
  }
  return succeeded;
}

async function main(args: string[]): Promise<boolean> {
  const { backend, help, urls, ...settings } = parseArguments(args);
  if (help) {
    console.log(USAGE);
    return true;
  }
  const job = (): Future<boolean> => (urls.length > 0 ? fetchAll(urls, settings) : demo(settings));
  const chosen = urls.length > 0 || backend !== undefined || process.env.ANYEVENT_BACKEND?.trim();
  return chosen ? runOn(await loadBackend(backend), job) : onEachBackend(job);
}

process.stdout.on('error', exitIfOutputFailed);

try {
  if (!(await main(process.argv.slice(2)))) process.exitCode = 1;
} catch (error) {
  if (error === INTERRUPTED) console.error('interrupted');
  else printFailure(error);
  process.exitCode = error === INTERRUPTED ? 130 : 1;
}
