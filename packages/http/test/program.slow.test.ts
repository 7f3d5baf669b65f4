import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import zlib from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { program, root, scratchFolder, start } from '../../../test/support/program.js';
import { serve } from './support.js';

const IMPORT = "import { httpPool, httpRequest } from '@anyevent/http';";

function site(request, response) {
  if (request.url === '/moved') response.writeHead(302, { location: '/zipped' }).end();
  else if (request.url === '/zipped') response.setHeader('content-encoding', 'gzip').end(zlib.gzipSync('unzipped'));
  else if (request.url === '/echo') request.pipe(response);
  else if (request.url !== '/silent') response.end('plain');
}

test('works inside a blocking recv(), in which no promise job runs', async () => {
  const { key, cert } = certificate();
  const { url } = await serve(site, { key, cert });
  const source = `${IMPORT}
    Promise.resolve().then(() => console.log('a promise job'));
    const pool = httpPool({ maxPerHost: 2 });
    const get = (path, options) => httpRequest('${url}' + path, { pool, tlsOptions: { ca: process.env.CA }, ...options });
    console.log(ae.all(['/', '/moved', '/zipped'].map((path) => get(path))).recv().map((each) => each.text()).join());
    get('/zipped', { onBody: (bytes) => (console.log(bytes.length), ae.sleep(5)) }).recv();
    const [near, body] = ae.socketPair();
    ae.timer(5, () => (near.write(Buffer.from('streamed')), near.close()));
    console.log(get('/echo', { method: 'PUT', body }).recv().text());
    for (const options of [{ timeout: 20 }, { signal: ae.deadline(20) }]) {
      try { get('/silent', options).recv(); } catch (error) { console.log(error.code); }
    }`;
  expect(await program(source, { backend: 'pure', env: { CA: cert } }).done).toMatchObject({
    stdout: 'plain,unzipped,unzipped\n8\nstreamed\nETIMEDOUT\nETIMEDOUT\na promise job\n',
    stderr: '',
    code: 0,
  });
});

test.each(['node', 'pure'])('on %s, requests keep the process alive and idle connections do not', async (backend) => {
  const { url, sockets } = await serve((request, response) => setTimeout(site, 30, request, response));
  const source = `${IMPORT}
    const pool = httpPool({ idleTimeout: Infinity });
    httpRequest('${url}', { signal: AbortSignal.abort('unheard') });
    httpRequest('${url}', { pool }).cb(() => httpRequest('${url}', { pool }).cb((done) => console.log(done.recv().text())));`;
  expect(await program(source, { backend }).done).toMatchObject({ code: 0, stdout: 'plain\n', stderr: '' });
  expect(sockets).toHaveLength(1);
});

test('logs none of the requests that one abort ends, also those that wait for the pool', async () => {
  const { url } = await serve(site);
  const source = `${IMPORT}
    const options = { pool: httpPool({ maxPerHost: 1 }), signal: ae.deadline(20) };
    const requests = [1, 2, 3].map(() => httpRequest('${url}/silent', options));
    process.on('exit', () => console.log(requests.map((each) => each.ready).join()));`;
  expect(await program(source).done).toMatchObject({ code: 0, stdout: 'true,true,true\n', stderr: '' });
});

test('loads fflate at the first compressed body', async () => {
  const { url } = await serve(site);
  const source = `${IMPORT}
    import { createRequire } from 'node:module';
    for (const path of ['/', '/zipped']) {
      await httpRequest('${url}' + path);
      console.log(Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('fflate')));
    }`;
  expect((await program(source).done).stdout).toBe('false\ntrue\n');
});

test.each([
  [{}, /^unzipped/],
  [{ conditions: [] }, /^cannot load fflate.*condition 'module'/],
])('in a bundle made with %j, it decompresses or says why not', async (options, expected) => {
  const { url } = await serve(site);
  const outfile = join(scratchFolder(), 'bundle.mjs');
  const contents = `import '@anyevent/backend-node/register'; ${IMPORT}
    console.log(await httpRequest('${url}/zipped').then((response) => response.text(), (error) => error.message));`;
  await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile,
    ...options,
  });
  expect((await start(process.execPath, [outfile], { env: { NODE_PATH: '' } }).done).stdout).toMatch(expected);
});

test('in a bundle for browsers, it loads, and fails for want of TCP', async () => {
  const contents = `import '@anyevent/backend-pure/register'; ${IMPORT} httpRequest('http://127.0.0.1:1/').catch(done);`;
  const stdin = { contents, resolveDir: root };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', write: false });
  const timers = { setTimeout, clearTimeout, setInterval, clearInterval };
  const page = { ...timers, queueMicrotask, performance, console, TextDecoder, TextEncoder, URL };
  const error = await new Promise((done) => runInNewContext(outputFiles[0].text, { ...page, done }));
  expect([error.code, error.message]).toEqual(['ENOTSUP', expect.stringContaining('tcp')]);
});
