// fake-timers.slow.test.ts runs this in a vitest of its own, as it matters what was loaded before the fakes were installed.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { traffic } from './traffic.js';

const { order, toFake, identity } = JSON.parse(process.env.FAKE_TIMERS);
const fake = () => vi.useFakeTimers(toFake && { toFake });

if (order === 'before the import') fake();
const ae = await import('@anyevent/core');
await import(`@anyevent/backend-${process.env.ANYEVENT_BACKEND}/register`);
if (order === 'after the first use') await ae.sleep(1);
beforeEach(fake);
afterEach(() => vi.useRealTimers());

test('sockets and processes work while the clock stands still', async () => {
  const before = ae.now();
  expect(await traffic(ae, identity)).toBe('tcp tls ws child');
  expect(ae.now()).toBe(before);
});

test('advancing the clock fires a timer, on time', () => {
  const start = ae.now();
  const ticks = [];
  const watcher = ae.timer(60_000, () => ticks.push(ae.now() - start), { interval: 10 });
  vi.advanceTimersByTime(59_999);
  expect(ticks).toEqual([]);
  vi.advanceTimersByTime(21);
  expect(ticks).toEqual([60_000, 60_010, 60_020]);
  watcher.stop();
});

test('advancing the clock ends one sleep after another', async () => {
  const woke = vi.fn();
  ae.sleep(1000)
    .then(() => ae.sleep(1000))
    .then(woke);
  await vi.advanceTimersByTimeAsync(2000);
  expect(woke).toHaveBeenCalledOnce();
});

test("advancing the clock expires a Handle's timeout at once", () => {
  const onTimeout = vi.fn();
  const handle = new ae.Handle({ stream: ae.socketPair()[0], timeout: 5000, onTimeout });
  vi.advanceTimersByTime(5000);
  expect(onTimeout).toHaveBeenCalledOnce();
  handle.destroy();
});

test('running all timers ends, also with servers listening', async () => {
  const servers = [await ae.tcpServer({}, () => {}), await ae.wsServer({}, () => {})];
  const fired = vi.fn();
  ae.timer(3_600_000, fired);
  vi.runAllTimers();
  expect(fired).toHaveBeenCalledOnce();
  for (const server of servers) server.stop();
});

test('a timer that is made after all were cleared still fires', () => {
  ae.timer(100, () => {}).stop();
  vi.advanceTimersByTime(50);
  vi.clearAllTimers();
  const fired = vi.fn();
  ae.timer(200, fired);
  vi.advanceTimersByTime(200);
  expect(fired).toHaveBeenCalledOnce();
});

test('a turn and a wake-up that were asked for in real time do not hide a new timer', async () => {
  vi.useRealTimers();
  const earlier = ae.timer(30_000, () => {});
  await ae.sleep(1);
  ae.postpone(() => {});
  fake();
  const fired = vi.fn();
  ae.timer(60_000, fired);
  vi.advanceTimersByTime(60_000);
  expect([fired.mock.calls.length, earlier.active]).toEqual([1, false]);
});

test('afterwards the clock has not gone back, and timers run out the time that they had left', async () => {
  const left = ae.sleep(3_600_000);
  vi.advanceTimersByTime(3_599_990);
  ae.postpone(() => {});
  const reached = ae.now();
  vi.useRealTimers();
  await left;
  expect(ae.now()).toBeGreaterThanOrEqual(reached + 10);
  expect(await traffic(ae, identity)).toBe('tcp tls ws child');
});

if (process.env.ANYEVENT_BACKEND === 'pure') {
  test('while recv() blocks, real time counts', () => {
    const start = ae.now();
    ae.sleep(20.5).recv();
    expect(ae.now() - start).toBeGreaterThanOrEqual(20.5);
    expect(ae.runCommand(['true']).recv().code).toBe(0);
  });
}
