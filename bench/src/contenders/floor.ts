// An echo server in C, which shows the minimum cost that the kernel allows.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { type Contender, callPeer } from '../measure.js';

const LINES = 120_000;

export const echo: Contender = async () => {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-bench-'));
  const program = join(folder, 'echo');
  execFileSync('cc', ['-O2', '-o', program, fileURLToPath(new URL('../../c/echo.c', import.meta.url))]);
  const server = spawn(program);
  const lines = createInterface({ input: server.stdout })[Symbol.asyncIterator]();
  const nextNumber = async (): Promise<number> => Number((await lines.next()).value);
  const cpuSoFar = (): Promise<number> => {
    server.stdin.write('\n');
    return nextNumber();
  };
  const port = await nextNumber();
  rmSync(folder, { recursive: true });
  await callPeer('clients', 'exchange', 'tcp', port, LINES / 2, 1);
  const start = await cpuSoFar();
  await callPeer('clients', 'exchange', 'tcp', port, LINES, 1);
  return { cost: ((await cpuSoFar()) - start) / LINES };
};
