import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Starts a process, and collects its output. `printed(pattern)` waits until stdout or stderr matches, and fails if the
 * process ends first; `done` gives `{ code, signal, stdout, stderr }`; `stop()` ends it and waits for that.
 */
export function launch(command, args, { env = {}, stdin = 'pipe', ...options } = {}) {
  const child = spawn(command, args, {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: [stdin, 'pipe', 'pipe'],
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      child.emit('output');
    });
  }
  const done = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (!match) return;
        child.off('output', look);
        resolve(match);
      };
      child.on('output', look);
      look();
      done.then(() => reject(new Error(`ended before ${pattern}:\n${output.stdout}${output.stderr}`)), reject);
    });
  const stop = (signal = 'SIGKILL') => {
    child.kill(signal);
    return done;
  };
  return { child, output, printed, done, stop };
}

/** As `launch`, for the length of the current test. */
export function start(command, args, options = undefined) {
  const started = launch(command, args, options);
  onTestFinished(() => void started.child.kill('SIGKILL'));
  return started;
}

/** Runs `source` as a module in a process of its own, with core imported as `ae`. */
export function program(source, { backend = 'node', env = {}, flags = [], ...options } = {}) {
  const args = [...flags, '--input-type=module', '--eval', `import * as ae from '@anyevent/core';\n${source}`];
  return start(process.execPath, args, { env: { ANYEVENT_BACKEND: backend, ...env }, ...options });
}

/** An empty folder, for the length of the current test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
