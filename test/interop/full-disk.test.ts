// A disk that is really full: a tmpfs of 256 KiB, in a mount namespace of the test's own.
import http from 'node:http';
import { describe, expect, test } from 'vitest';
import { listen } from '../support/peers.js';
import { scratchFolder, start } from '../support/program.js';

/** Runs Node with the small disk at `folder`, and then lists what is left there. */
function onSmallDisk(folder, backend, ...args) {
  const script = 'mount -t tmpfs -o size=256k none "$0" && "$@"; ls -A "$0"';
  const command = ['--map-root-user', '--mount', 'sh', '-c', script, folder, process.execPath, ...args];
  return start('unshare', command, { env: { ANYEVENT_BACKEND: backend, no_proxy: '*' } }).done;
}

describe.each(['node', 'pure'])('on %s, with a full disk', (backend) => {
  test('every way of writing fails with ENOSPC, and an atomic write keeps the old file', async () => {
    const folder = scratchFolder();
    const source = `
      import '@anyevent/backend-${backend}/register';
      import { Handle } from '@anyevent/core';
      import { appendFile, open, readFile, rm, writeFile } from '@anyevent/core/fs';
      process.chdir(${JSON.stringify(folder)});
      const large = new Uint8Array(300_000);
      const report = (future) => future.then(() => 'success', (error) => error.code + ' ' + error.message).then(console.log);
      await writeFile('state', 'old');
      await report(writeFile('state', large, { atomic: true }));
      await report(writeFile('large', large));
      await report(appendFile('large', large));
      const file = await open('large', 'w');
      file.write(large);
      await report(file.close());
      const handle = new Handle({ stream: (await open('large', 'w')).stream() });
      handle.pushWrite(large);
      await report(handle.close());
      await rm('large');
      console.log(await readFile('state', 'utf8'));`;
    const { stdout, stderr } = await onSmallDisk(folder, backend, '--input-type=module', '--eval', source);
    const full = (verb, name) => `ENOSPC cannot ${verb} '${folder}/${name}': no space left on device`;
    const [atomic, write, append] = [full('write', 'state'), full('write', 'large'), full('append to', 'large')];
    expect([stderr, ...stdout.split('\n')]).toEqual(['', atomic, write, append, write, write, 'old', 'state', '']);
  });

  test('the fetcher reports it, removes the partial file, and saves the next URL', async () => {
    const folder = scratchFolder();
    const server = http.createServer((request, response) => response.end(Buffer.alloc(Number(request.url.slice(1)))));
    const url = `http://127.0.0.1:${await listen(server)}`;
    const args = ['examples/dist/fetch/main.js', '--output', folder, '--limit', '1', `${url}/900000`, `${url}/5`];
    const { stdout, stderr } = await onSmallDisk(folder, backend, ...args);
    expect(stderr).toMatch(/^error: \S+900000: cannot write '.*': no space left on device \(ENOSPC\)\n$/);
    expect(stdout).toMatch(/^total .*\n5\n$/m);
  });
});
