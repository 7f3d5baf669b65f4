import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '../support/peers.js';
import { scratchFolder, start } from '../support/program.js';
import { startServer } from './http-servers.js';

test.each(['node', 'uws', 'pure'])("npm start fetches from Python's http.server on %s", async (backend) => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'site'));
  writeFileSync(join(folder, 'site', 'index.html'), 'é'.repeat(500));
  writeFileSync(join(folder, 'large.bin'), Buffer.alloc(5_000_000));
  const port = await freePort();
  await startServer('python3', ['-m', 'http.server', '--bind', '127.0.0.1', '--directory', folder, `${port}`], port);

  const urls = ['site', 'large.bin', 'missing'].map((path) => `http://127.0.0.1:${port}/${path}`);
  const job = start('npm', ['start', '--', '--backend', backend, ...urls], { env: { no_proxy: '*' } });
  const { code, stdout, stderr } = await job.done;
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/^200 +1000 bytes .*\/site$/m);
  expect(stdout).toMatch(/^200 +5000000 bytes .*\/large\.bin$/m);
  expect(stdout).toMatch(/^404 .*\/missing$/m);
});
