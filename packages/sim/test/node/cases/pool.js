import assert from 'node:assert/strict';
import crypto from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { httpServer, now, webSocket } from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { on } from './support.js';

const EMPTY_WASM = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);

const inFolder = (body) => async () => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'anyevent-'));
  try {
    await body((...names) => join(folder, ...names));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
};

/** With a timer waiting, time would move if it did not stand still. */
const atOneInstant = (body) =>
  simulate({}, async (sim) => {
    setInterval(() => {}, 1);
    await body(sim);
    assert.equal(now(), 0);
  });

export const cases = {
  'files are the real ones, and take no time': inFolder((at) =>
    atOneInstant(async () => {
      const content = 'abc'.repeat(300_000);
      await fs.promises.mkdir(at('in'));
      await fs.promises.writeFile(at('in', 'a'), content);
      await promisify(fs.writeFile)(at('in', 'b'), 'small');
      assert.equal(await promisify(fs.readFile)(at('in', 'a'), 'utf8'), content);
      assert.equal(await fs.promises.readFile(at('in', 'b'), 'utf8'), 'small');
      await pipeline(fs.createReadStream(at('in', 'a')), zlib.createGzip(), fs.createWriteStream(at('packed')));
      assert.equal(await text(fs.createReadStream(at('packed')).pipe(zlib.createGunzip())), content);
      const file = await fs.promises.open(at('in', 'b'));
      assert.equal((await file.stat()).size, 5);
      await file.close();
      await fs.promises.cp(at('in'), at('out'), { recursive: true });
      const names = [];
      for await (const { name } of await fs.promises.opendir(at('out'))) names.push(name);
      assert.deepEqual(names.sort(), ['a', 'b']);
      await (await promisify(fs.opendir)(at('out'))).close();
      await fs.promises.rm(at('out'), { recursive: true });
      await assert.rejects(fs.promises.readFile(at('out')), { code: 'ENOENT' });
      await assert.rejects(promisify(fs.readFile)(at('out')), { code: 'ENOENT' });
    }),
  ),

  'jobs run one at a time, in order': inFolder((at) =>
    atOneInstant(async () => {
      const file = await fs.promises.open(at('log'), 'a');
      const words = Array.from({ length: 100 }, (_, index) => `${index} `.repeat(index % 2 ? 1 : 5000));
      await Promise.all(words.map((word) => promisify(fs.write)(file.fd, word)));
      assert.equal(fs.readFileSync(at('log'), 'utf8'), words.join(''));

      const order = [];
      const jobs = [
        promisify(crypto.pbkdf2)('a', 'b', 50_000, 8, 'sha1'),
        crypto.subtle.digest('SHA-256', new Uint8Array(1_000_000)),
        promisify(fs.stat)(at('log')),
        promisify(fs.stat)(at()),
      ];
      const results = await Promise.all(jobs.map((job, index) => job.finally(() => order.push(index))));
      assert.deepEqual(order, [0, 1, 2, 3]);
      assert.deepEqual([results[2].isFile(), results[3].isFile()], [true, false]);
    }),
  ),

  'a crash drops the jobs that have not started, and closes FileHandles': inFolder((at) =>
    simulate({}, async (sim) => {
      const file = await on(sim, 'doomed', async () => {
        const opened = await fs.promises.open(at('open'), 'w');
        fs.mkdir(at('never'), () => assert.fail('it called back'));
        sim.crash('doomed');
        return opened;
      });
      assert.deepEqual(await fs.promises.readdir(at()), ['open']);
      await assert.rejects(file.stat(), { code: 'EBADF' });
    }),
  ),

  'compressed WebSockets work in every run, although each run ends during a compression': () =>
    explore({ runs: 12 }, async (sim) => {
      const echo = () => ({ webSocket: (socket) => socket.readEach((message) => socket.send(message)) });
      sim.host('chat', () => httpServer({ host: '0.0.0.0', port: 80, webSocket: { compress: true } }, echo));
      const socket = await webSocket('ws://chat/', { compress: true });
      socket.send('a'.repeat(5000));
      assert.equal((await socket.next()).value, 'a'.repeat(5000));
      socket.send('b'.repeat(5000));
    }),

  "a stopped machine's jobs call back when the next run starts, and change no file": inFolder(async (at) => {
    const outcomes = [];
    await simulate({}, async (sim) => {
      await on(sim, 'doomed', () => {
        const record = (error) => outcomes.push(error?.code ?? 'done');
        fs.mkdir(at('never'), record);
        crypto.pbkdf2('a', 'b', 1, 8, 'sha1', record);
        zlib.gzip('tea', record);
        const retry = () => fs.promises.mkdir(at('never')).catch(retry);
        retry();
        sim.crash('doomed');
      });
      await fs.promises.readdir(at());
    });
    assert.deepEqual(outcomes, []);
    assert.deepEqual(await simulate({}, () => fs.promises.readdir(at())), []);
    assert.deepEqual(outcomes.sort(), ['ECANCELED', 'ECANCELED', 'done']);
  }),

  'crypto, zlib and WebAssembly give their results and their errors': () =>
    atOneInstant(async () => {
      const { publicKey } = await promisify(crypto.generateKeyPair)('ed25519');
      assert.equal(publicKey.asymmetricKeyType, 'ed25519');
      assert.deepEqual(await promisify(crypto.scrypt)('a', 'b', 8), crypto.scryptSync('a', 'b', 8));
      assert.throws(() => crypto.pbkdf2('a', 'b', -1, 8, 'sha1', () => {}), { code: 'ERR_OUT_OF_RANGE' });
      await assert.rejects(crypto.subtle.digest('none', new Uint8Array()), { name: 'NotSupportedError' });
      const packed = await promisify(zlib.brotliCompress)('tea');
      assert.equal(String(await promisify(zlib.brotliDecompress)(packed)), 'tea');
      await assert.rejects(promisify(zlib.gunzip)('not gzip at all'), { code: 'Z_DATA_ERROR' });
      const { module } = await WebAssembly.instantiate(EMPTY_WASM);
      assert((await WebAssembly.instantiate(module)) instanceof WebAssembly.Instance);
      await assert.rejects(WebAssembly.compile(Uint8Array.of(1)), WebAssembly.CompileError);
    }),

  async 'time waits for WebAssembly that was compiling when the run began'() {
    const compiled = WebAssembly.compile(EMPTY_WASM).then((module) => WebAssembly.instantiate(module));
    await atOneInstant(() => compiled);
  },
};
