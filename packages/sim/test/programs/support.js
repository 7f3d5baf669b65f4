import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { simulate } from '@anyevent/sim';

export { failureOf, wait } from '../node/cases/support.js';

export const OK = { code: 0, signal: null };
export const KILLED = { code: null, signal: 'SIGKILL' };
export const TERMINATED = { code: null, signal: 'SIGTERM' };

/** Writes `files` into a new folder, and calls `body` with a function that gives the path of a file there. */
export async function withFiles(files, body) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'anyevent-program-')));
  const at = (name = '') => join(folder, name);
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(at(name)), { recursive: true });
      writeFileSync(at(name), typeof content === 'string' ? content : JSON.stringify(content));
    }
    return await body(at);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const withScript = (source, body) => withFiles({ 'main.mjs': source }, (at) => body(at('main.mjs')));

export const timesOf = (sim, kind, name) =>
  sim.trace.filter((event) => event.kind === kind && event.from === name).map(({ at }) => at);

export const outputOf = (file, options) =>
  simulate({}, async (sim) => {
    const program = sim.spawn('app', file, options);
    await program.exited();
    return program.output;
  });
