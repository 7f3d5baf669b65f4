import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { listen } from '../../test/support/peers.js';
import { scratchFolder, start } from '../../test/support/program.js';
import { fileNameFor } from '../dist/fetch/output.js';

const serve = async (handler) => `http://127.0.0.1:${await listen(http.createServer(handler))}`;
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

test.each([
  ['/a/report.pdf?x=/y#z', 'report.pdf'],
  ['/a/', 'index.html'],
  ['/a/%2e%2e', 'index.html'],
  ['/caf%C3%A9%20menu', 'café menu'],
  ['/100%', '100%'],
  ['/..%2F..%2Fescaped', '_.._.._escaped'],
  ['/%2Fetc%5Cpasswd', '_etc_passwd'],
  ['/a%00b%0A%E2%80%AE', 'a_b__'],
  ['/.profile', '_.profile'],
  ['/-rf', '_-rf'],
  ['/NUL.txt', '_NUL.txt'],
  [`/${'€'.repeat(100)}`, '€'.repeat(66)],
])('the path %s is saved as %s', (path, name) => {
  expect(fileNameFor(`http://localhost${path}`)).toBe(name);
});

describe.each(['node', 'pure'])('on %s, --output', (backend) => {
  const run = (folder, ...urls) =>
    start(process.execPath, ['examples/dist/fetch/main.js', '--backend', backend, '--output', folder, ...urls], {
      env: { no_proxy: '*' },
    });

  test('creates the folder, and saves each body under the name in the given URL', async () => {
    const large = randomBytes(1_500_000).toString('hex');
    const url = await serve((request, response) => {
      if (request.url === '/moved') response.writeHead(302, { location: '/..%2Fescaped' }).end('not this');
      else response.setHeader('content-disposition', 'attachment; filename=../escaped');
      if (request.url !== '/moved') response.end({ '/large': large, '/empty': '' }[request.url] ?? 'small');
    });
    const parent = scratchFolder();
    const folder = join(parent, 'new');
    const { code, stdout, stderr } = await run(folder, `${url}/large`, `${url}/empty`, `${url}/moved`).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toContain(`${url}/moved -> ${folder}/moved\n`);
    expect(contents(folder)).toEqual({ large, empty: '', moved: 'small' });
    expect(readdirSync(parent)).toEqual(['new']);
  });

  test('replaces no file, and writes through no link', async () => {
    const url = await serve((request, response) => response.end(request.url));
    const [folder, outside] = [scratchFolder(), join(scratchFolder(), 'outside')];
    writeFileSync(outside, 'kept');
    symlinkSync(outside, join(folder, 'same'));
    expect((await run(folder, ...['a', 'b', 'c'].map((part) => `${url}/${part}/same`)).done).code).toBe(0);
    const saved = contents(folder);
    expect(Object.keys(saved).sort()).toEqual(['same', 'same.1', 'same.2', 'same.3']);
    expect(Object.values(saved).sort()).toEqual(['/a/same', '/b/same', '/c/same', 'kept']);
  });

  test('keeps nothing of a body that is cut short, or of an error page', async () => {
    const url = await serve((request, response) => {
      if (request.url === '/cut')
        response.writeHead(200, { 'content-length': 9 }).write('part', () => response.destroy());
      else response.writeHead(request.url === '/good' ? 200 : 404).end('page');
    });
    const folder = scratchFolder();
    const { code, stderr } = await run(folder, `${url}/cut`, `${url}/missing`, `${url}/good`).done;
    expect([code, contents(folder)]).toEqual([1, { good: 'page' }]);
    expect(stderr.trimEnd().split('\n').sort()).toEqual([
      expect.stringContaining(`${url}/cut: `),
      `error: ${url}/missing: the status is 404, so nothing was saved`,
    ]);
  });

  test('streams to a hidden file, which Ctrl-C removes', async () => {
    const url = await serve((_, response) => response.write('begun'));
    const folder = scratchFolder();
    const job = run(folder, `${url}/endless`);
    await vi.waitFor(() => expect(Object.values(contents(folder))).toEqual(['begun']), 30_000);
    expect(readdirSync(folder)).toEqual([expect.stringMatching(/^\.\w+\.part$/)]);
    expect(await job.stop('SIGINT')).toMatchObject({ code: 130, stderr: 'interrupted\n' });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('names a folder that cannot be created', async () => {
    const file = join(scratchFolder(), 'file');
    writeFileSync(file, '');
    const stderr = `error: cannot create the folder '${file}': file already exists (EEXIST)\n`;
    expect(await run(file).done).toMatchObject({ code: 1, stderr });
  });
});
