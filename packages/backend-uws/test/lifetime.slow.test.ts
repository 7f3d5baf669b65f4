// What is left of a server after it has closed, or after its thread has ended.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { certificate } from '../../../test/support/certificate.ts';
import { program, root, scratchFolder } from '../../../test/support/program.ts';
import { uwsMissing } from '../../../test/support/uws.ts';

/** Writes a module whose `serve` opens both kinds of server and a connection, sets `flag`, and then runs `ending`. */
function servingModule(ending) {
  const file = join(scratchFolder(), 'serve.mjs');
  const source = `
    import { createRequire } from 'node:module';
    const ae = createRequire(${JSON.stringify(root)})('@anyevent/core');
    export async function serve(flag) {
      await ae.wsServer({}, () => {});
      const server = await ae.httpServer({}, () => ({ webSocket() {} }));
      await ae.webSocket('ws://127.0.0.1:' + server.address.port);
      Atomics.store(flag, 0, 1);
      ${ending}
    }`;
  writeFileSync(file, source);
  return JSON.stringify(file);
}

const run = (source, flags = []) => program(source, { backend: 'uws', flags }).done;
const SURVIVED = { code: 0, signal: null, stdout: 'alive\n' };
const WAIT = 'await ae.sleep(60_000);';
const THROW = `setTimeout(() => { throw new Error('uncaught'); }); ${WAIT}`;

describe.skipIf(uwsMissing)('a thread that ends with a server open does not abort the process', () => {
  test.for([
    ['its call is cancelled', WAIT, 'call.cancel(); await pool.close();'],
    [
      'it is cancelled in a busy loop',
      'for (const end = Date.now() + 60_000; Date.now() < end; );',
      'call.cancel(); await pool.close();',
    ],
    ['its pool is closed', '', 'await call; await pool.close();'],
    ['it throws', THROW, 'await call.catch(() => {}); await pool.close();'],
    ['the main thread exits', WAIT, "console.log('alive'); process.exit();"],
  ])('in a pool, when %s', async ([, inThread, inMain]) => {
    const source = `
      const flag = new Int32Array(new SharedArrayBuffer(4));
      const pool = ae.threadPool(${servingModule(inThread)});
      const call = pool.call('serve', flag);
      while (!call.ready && Atomics.load(flag, 0) === 0) await ae.sleep(5);
      if (Atomics.load(flag, 0) === 0) await call;
      ${inMain}
      console.log('alive');`;
    expect(await run(source)).toMatchObject(SURVIVED);
  });

  test.for([
    ['it exits', 'process.exit();'],
    ['it throws', THROW],
  ])('in a Worker, when %s', async ([, inThread]) => {
    const source = `
      import { Worker } from 'node:worker_threads';
      const flag = new Int32Array(new SharedArrayBuffer(4));
      const code = 'import(' + JSON.stringify(${servingModule(inThread)}) + ').then(({ serve }) => serve(require("node:worker_threads").workerData))';
      new Worker(code, { eval: true, execArgv: [], workerData: flag })
        .on('error', () => {})
        .on('exit', () => console.log(flag[0] ? 'alive' : 'it never served'));`;
    expect(await run(source)).toMatchObject(SURVIVED);
  });
});

describe.skipIf(uwsMissing)('a closed server releases its handler', () => {
  test.for([
    ['httpServer', 'httpServer', {}],
    ['httpServer with TLS', 'httpServer', { tlsOptions: certificate() }],
    ['wsServer', 'wsServer', {}],
  ])('%s', async ([, create, options]) => {
    const source = `
      async function serveOnce() {
        const state = {};
        const server = await ae.${create}(${JSON.stringify(options)}, () => state);
        await (server.close ?? server.stop).call(server);
        return new WeakRef(state);
      }
      const states = [];
      for (let count = 0; count < 10; count++) states.push(await serveOnce());
      // The latest server may stay in a cache of the engine's.
      const kept = () => states.slice(0, -1).filter((state) => state.deref()).length;
      for (let round = 0; round < 50 && kept() > 0; round++) {
        await ae.sleep(10);
        gc();
      }
      console.log(kept());`;
    expect(await run(source, ['--expose-gc'])).toMatchObject({ code: 0, stdout: '0\n' });
  });
});
