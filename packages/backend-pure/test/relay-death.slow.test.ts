import { describe, expect, test } from 'vitest';
import { FILL_HEAP, linesOf } from './support.js';

/** A program's start: the first relay thread runs `source` in place of its own, which is there as `own`. */
const tamper = (source, options = '{}') => `
  import threads from 'node:worker_threads';
  import { syncBuiltinESMExports } from 'node:module';
  const { Worker } = threads;
  let thread;
  threads.Worker = function (own, options) {
    if (thread) return new Worker(own, options);
    return (thread = new Worker(${source}, { ...options, ...${options} }));
  };
  syncBuiltinESMExports();
  ae.setLogger({ error: (message) => console.log('logged', message.replace(/:\\d+.*/, '')) });
  const failure = async (wait) => { try { await wait(); } catch (error) { return error.code + ' ' + error.message; } };`;

/** The thread runs `action` when the program posts a message to it. */
const onCue = (action) =>
  `own + ${JSON.stringify(`;import('node:worker_threads').then((t) => t.parentPort.on('message', () => { ${action} }));`)}`;

const CUE = 'thread.postMessage(0)';
const SMALL_HEAP = '{ resourceLimits: { maxOldGenerationSizeMb: 24 } }';

const DEATHS = {
  'an exception': [tamper(onCue("throw new Error('boom')")), CUE, /Error: boom/],
  'process.exit()': [tamper(onCue('process.exit(7)')), CUE, /exited with code 7/],
  'terminate()': [tamper('own'), 'thread.terminate()', /terminated|exited/],
  'a full heap': [tamper(onCue(FILL_HEAP), SMALL_HEAP), CUE, /memory/],
};

describe.for([
  ['blocked', '(future) => future.recv()'],
  ['awaiting', '(future) => future'],
])('with the main thread %s', ([, wait]) => {
  test.for(Object.keys(DEATHS))('%s in the relay thread ends all that waits, and a new one can start', async (name) => {
    const [setup, kill, reason] = DEATHS[name];
    const lines = await linesOf(`${setup}
      const wait = ${wait};
      const server = ae.tcpServer({}, () => {}).recv();
      const socket = ae.udpSocket({}, () => {}).recv();
      const stream = ae.tcpConnect(server.address).recv();
      const [readable, exited] = [ae.condvar(), ae.condvar()];
      ae.io(stream, 'r', (watcher) => { watcher.stop(); readable.send(); });
      ae.child(ae.spawn(['cat'], { stderr: 'ignore' }).recv(), (exit) => exited.send(exit));
      const query = ae.resolve('unanswered.test', 'A', { servers: ['127.0.0.1:' + socket.address.port] });
      ${kill};
      console.log(await failure(() => wait(query)));
      await wait(readable);
      console.log(await failure(() => stream.read()));
      console.log(await failure(() => stream.write(new Uint8Array(1))));
      console.log(JSON.stringify([await wait(exited), server.active, socket.active]));
      console.log((await wait(ae.runCommand(['true']))).code);`);
    const failed = expect.stringMatching(new RegExp(`^EIO .*the relay thread died: .*(${reason.source})`));
    const logged = 'logged no longer listening on 127.0.0.1';
    expect(lines).toEqual([logged, logged, failed, failed, failed, '[{"code":null,"signal":null},false,false]', '0']);
  });

  test('a thread whose code does not load fails the first operation', async () => {
    const missing = "{ workerData: { ...options.workerData, entry: 'file:///nowhere/main.js' } }";
    const lines = await linesOf(`${tamper('own', missing)}
      console.log(await failure(() => (${wait})(ae.lookup('localhost'))));`);
    expect(lines).toEqual([expect.stringMatching(/^EIO .*relay thread died.*nowhere/)]);
  });
});

test("a file that a dead thread opened fails, and does not reach the next thread's descriptor", async () => {
  const lines = await linesOf(`${tamper('own')}
    const { open } = await import('@anyevent/core/fs');
    const stale = await open('/dev/null', 'w');
    await thread.terminate();
    const fresh = await open('/dev/null', 'w');
    console.log(await failure(() => stale.write('lost')));
    await fresh.write('written');`);
  expect(lines).toEqual([expect.stringMatching(/^EIO cannot write '.dev.null': the relay thread died/)]);
});

test('a thread that is slow to start, and then busy, is waited for', async () => {
  const stall = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 800);';
  const lines = await linesOf(`${tamper(`'${stall}' + ${onCue(stall)}`)}
    ae.lookup('localhost').recv();
    ${CUE};
    ae.sleep(20).recv();
    console.log(ae.runCommand(['true']).recv().code);`);
  expect(lines).toEqual(['0']);
});

test('a thread that the host cannot set up fails the first operation', async () => {
  // The process's clock runs fast, so that the test need not sit out the limit.
  const lines = await linesOf(`${tamper("'for (;;);'")}
    const [now, wait] = [performance.now.bind(performance), Atomics.wait];
    performance.now = () => now() * 50;
    Atomics.wait = (cells, index, value, timeout) => wait(cells, index, value, timeout / 50);
    console.log(await failure(() => ae.lookup('localhost').recv()));`);
  expect(lines).toEqual([expect.stringMatching(/^EIO .*never started/)]);
});
