import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listen } from '../../../test/support/peers.js';
import { scratchFolder } from '../../../test/support/program.js';
import { linesOf, pureProgram } from './support.js';

/** A program's start: it writes until the stream has been full for a while, so that bytes are left in the relay. */
const fill = (port) => `
  const stream = ae.tcpConnect('127.0.0.1:${port}').recv();
  let total = 0;
  const full = ae.condvar();
  const patience = ae.timer(200, () => full.send());
  const writer = ae.io(stream, 'w', () => { total += stream.write(new Uint8Array(1 << 20)); patience.restart(); });
  full.recv();
  writer.stop();`;

async function stalledPeer() {
  const server = net.createServer({ pauseOnConnect: true });
  return { connection: once(server, 'connection'), port: await listen(server) };
}

async function countBytes(socket) {
  let count = 0;
  for await (const chunk of socket) count += chunk.length;
  return count;
}

test.for(['', 'stream.shutdown();', 'stream.close();'])('nothing is lost at a natural exit after "%s"', async (end) => {
  const { connection, port } = await stalledPeer();
  const script = pureProgram(`${fill(port)} ${end} console.log(total);`);
  const [total] = await script.printed(/\d+/);
  const [socket] = await connection;
  expect(await countBytes(socket)).toBe(Number(total));
  expect((await script.done).code).toBe(0);
});

test('a closed stream whose peer takes nothing lets the process go after its linger', async () => {
  const { port } = await stalledPeer();
  expect(await linesOf(`${fill(port)} stream.close(50); console.log('closed');`)).toEqual(['closed']);
});

test('a write just before process.exit() reaches the system', async () => {
  const { connection, port } = await stalledPeer();
  await linesOf(`
    const stream = ae.tcpConnect('127.0.0.1:${port}').recv();
    for (let count = 0; count < 1000; count++) stream.write(new Uint8Array(5));
    process.exit();`);
  expect(await countBytes((await connection)[0])).toBe(5000);
});

test('all backends share one thread, and streams and children that nobody watches keep no process alive', async () => {
  const { port } = await stalledPeer();
  const lines = await linesOf(`
    import { pureBackend } from '@anyevent/backend-pure';
    process.on('worker', () => console.log('thread'));
    ae.tcpConnect('127.0.0.1:${port}').recv().read();
    await ae.withBackend(pureBackend(), () => ae.spawn(['cat'], { stderr: 'ignore' }));
    (await ae.udpSocket({}, () => {})).unref();`);
  expect(lines).toEqual(['thread']);
});

const ECHO = "console.log(Buffer.from(ae.runCommand(['echo', 'works']).recv().stdout).toString());";

test.for([
  [['--import', '@anyevent/backend-pure/register']],
  [['--max-old-space-size=512', '--expose-gc', '--title=relay-test', '--tls-min-v1.3']],
  [['--conditions', 'browser', '--disallow-code-generation-from-strings']],
  [['--unhandled-rejections=none', '--frozen-intrinsics', '--no-warnings']],
])('the thread starts when the process was given %s', async ([flags]) => {
  expect(await linesOf(ECHO, { flags })).toEqual(['works']);
});

test('the thread starts under the inspector', async () => {
  const { stdout } = await pureProgram(ECHO, { flags: ['--inspect=127.0.0.1:0'] }).done;
  expect(stdout.trim()).toBe('works');
});

test("the application's preloads do not run in the thread", async () => {
  const preload = join(scratchFolder(), 'preload.cjs');
  writeFileSync(preload, "if (!require('node:worker_threads').isMainThread) throw new Error('preloaded');");
  const options = { flags: ['--require', preload], env: { NODE_OPTIONS: `--require ${preload}` } };
  expect(await linesOf(ECHO, options)).toEqual(['works']);
});

test("the thread is bound by the process's permissions", async () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission') ? 'permission' : 'experimental-permission';
  const flags = [`--${permission}`, '--allow-fs-read=*', '--allow-worker', '--no-warnings'];
  const { code, stderr } = await pureProgram(ECHO, { flags }).done;
  expect(code).toBe(1);
  expect(stderr).toContain('ERR_ACCESS_DENIED');
});

test("it works in a worker of the application's, without signals", async () => {
  const lines = await linesOf(`
    import { Worker } from 'node:worker_threads';
    const source = \`import('@anyevent/core').then((ae) => {
      console.log(ae.currentBackend().capabilities.has('signal')); ${ECHO} })\`;
    new Worker(source, { eval: true });`);
  expect(lines).toEqual(['false', 'works']);
});
