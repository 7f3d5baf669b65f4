import { expect, test } from 'vitest';
import { program } from '../../../test/support/program.js';

test("a program that only sleeps loads none of Node's sockets, streams or threads", async () => {
  const { stdout } = await program(`
    await ae.sleep(0);
    const loaded = ['net', 'stream', 'worker_threads', 'perf_hooks', 'tls', 'dns'].filter((name) =>
      process.moduleLoadList.includes('NativeModule ' + name));
    console.log(loaded);`).done;
  expect(stdout).toBe('[]\n');
});

test('only the main thread has signals', async () => {
  const { stdout } = await program(`
    import { Worker } from 'node:worker_threads';
    import { nodeBackend } from '@anyevent/backend-node';
    console.log(nodeBackend().capabilities.has('signal'));
    const body = "import('@anyevent/backend-node').then((m) => console.log(m.nodeBackend().capabilities.has('signal')))";
    new Worker(body, { eval: true, execArgv: [] });`).done;
  expect(stdout).toBe('true\nfalse\n');
});

test("sockets that are first used under node:test's mock timers get the real timers", async () => {
  const { stdout } = await program(`
    const timers = process.getBuiltinModule('node:timers');
    const { clearTimeout } = timers;
    timers.clearTimeout = () => console.log('the fake');
    const server = await ae.tcpServer({ host: '127.0.0.1', port: 0 }, (stream) => stream.close());
    timers.clearTimeout = clearTimeout;
    const socket = process.getBuiltinModule('node:net').connect(server.address.port, '127.0.0.1').setTimeout(60000);
    socket.resume().on('close', () => { server.stop(); console.log('closed'); });`).done;
  expect(stdout).toBe('closed\n');
});
