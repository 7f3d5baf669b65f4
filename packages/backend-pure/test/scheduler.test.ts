import { all, condvar, idle, io, postpone, signal, sleep, socketPair, timer } from '@anyevent/core';
import { expect, test } from 'vitest';
import { linesOf, pureProgram, readChunk, testOnPure } from './support.js';

testOnPure('recv() runs timers in order and never early, but no promise job', () => {
  const order = [];
  const start = performance.now();
  Promise.resolve().then(() => order.push('promise'));
  postpone(() => order.push('postponed'));
  timer(10, () => order.push('timer'));
  sleep(30).recv();
  expect(performance.now() - start).toBeGreaterThanOrEqual(30);
  expect(order.toSorted()).toEqual(['postponed', 'timer']);
});

testOnPure('recv() runs idle watchers and in-memory streams', () => {
  const [near, far] = socketPair();
  idle((watcher) => {
    watcher.stop();
    far.write(Uint8Array.of(7));
  });
  expect(readChunk(near)).toEqual(Uint8Array.of(7));
});

testOnPure('a timer set before a recv() still fires under a later await, and the other way round', async () => {
  const [soon, later, last] = [sleep(5), sleep(25), sleep(45)];
  soon.recv();
  await later;
  last.recv();
  expect(all([soon, later, last]).recv()).toHaveLength(3);
});

testOnPure('a wait that cannot end is EDEADLK, and lists what waits', () => {
  const [near] = socketPair();
  const watchers = [io(near, 'r', () => {}), ...Array.from({ length: 11 }, () => timer(Infinity, () => {}))];
  const message = expect.stringMatching(/io: reading from an in-memory stream.*timer.*and 2 more$/s);
  expect(() => condvar().recv()).toThrow(expect.objectContaining({ code: 'EDEADLK', message }));
  for (const watcher of watchers) watcher.stop();
});

testOnPure('what a callback throws leaves through recv(), and the loop goes on', () => {
  timer(0, () => {
    throw new Error('from a timer');
  });
  const later = sleep(20);
  expect(() => later.recv()).toThrow('from a timer');
  later.recv();
});

testOnPure('a watcher of a signal other than SIGINT works under await, and keeps recv() from blocking', async () => {
  const got = condvar();
  const watcher = signal('SIGUSR2', () => got.send());
  const message = expect.stringMatching(/SIGUSR2.*await/);
  expect(() => got.recv()).toThrow(expect.objectContaining({ code: 'ENOTSUP', message }));
  process.kill(process.pid, 'SIGUSR2');
  await got;
  got.recv();
  watcher.stop();
  sleep(1).recv();
  for (const name of ['SIGKILL', 'SIGNONE']) expect(() => signal(name, () => {})).toThrow(TypeError);
});

test('timers and in-memory streams start no thread, and a referenced timer alone keeps the process alive', async () => {
  const lines = await linesOf(`
    process.on('worker', () => console.log('thread'));
    const [near, far] = ae.socketPair();
    ae.io(near, 'r', (watcher) => { watcher.stop(); console.log('read'); });
    far.write(new Uint8Array(1));
    ae.sleep(1).recv();
    ae.timer(3_600_000, () => console.log('never')).unref();
    ae.timer(50, () => console.log('timer'));`);
  expect(lines).toEqual(['read', 'timer']);
});

test('under await, what a callback throws is an uncaught exception', async () => {
  const lines = await linesOf(`
    process.on('uncaughtException', (error, origin) => console.log(origin, error.message));
    ae.timer(0, () => { throw new Error('thrown'); });
    ae.timer(0, () => console.log('next'));`);
  expect(lines).toEqual(['next', 'uncaughtException thrown']);
});

test('a waiting loop uses next to no CPU, with or without the relay', async () => {
  const lines = await linesOf(`
    async function share(wait) {
      const [before, start] = [process.cpuUsage(), performance.now()];
      await wait(ae.sleep(300));
      const { user, system } = process.cpuUsage(before);
      console.log((user + system) / 1000 / (performance.now() - start));
    }
    // The first wait loads the backend, which is no part of waiting.
    ae.sleep(1).recv();
    await share((future) => future.recv());
    ae.tcpServer({}, () => {}).recv().unref();
    await share((future) => future.recv());
    await share((future) => future);`);
  expect(lines).toHaveLength(3);
  for (const share of lines) expect(Number(share)).toBeLessThan(0.15);
});

test.for([
  ['a timer', 'const wait = ae.sleep(60_000);'],
  ['a socket', 'ae.tcpServer({}, () => {}).recv(); const wait = ae.condvar();'],
])('Ctrl-C ends a script that blocks on %s', async ([, setup]) => {
  const script = pureProgram(`${setup} ae.signal('SIGINT', () => {}).stop(); console.log('ready'); wait.recv();`);
  await script.printed(/ready/);
  expect((await script.stop('SIGINT')).signal).toBe('SIGINT');
});
