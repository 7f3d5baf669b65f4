import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { afterEach, describe, expect, test, vi } from 'vitest';

const HOUR = 3_600_000;
const failureOf = (run) =>
  run.then(
    () => expect.unreachable('the run passed'),
    (error) => error,
  );

describe('virtual time', () => {
  afterEach(() => void vi.useRealTimers());

  test('jumps to each deadline exactly, also after a random latency', () =>
    explore({ seed: 1, runs: 20 }, async () => {
      expect([ae.now(), ae.time()]).toEqual([0, Date.UTC(2026, 0, 1)]);
      await ae.tcpConnect((await ae.tcpServer({}, () => {})).address);
      const start = ae.now();
      await ae.sleep(HOUR);
      expect(ae.now() - start).toBe(HOUR);
      expect(ae.time() - ae.now()).toBe(Date.UTC(2026, 0, 1));
    }));

  test('stands still while promise jobs, ticks and postponed callbacks run', () =>
    simulate({}, async () => {
      const timer = ae.timer(0.001, () => {});
      for (let round = 0; round < 5000; round++) {
        await Promise.resolve();
        await new Promise((resolve) => process.nextTick(resolve));
        await new Promise((resolve) => ae.postpone(resolve));
      }
      expect([ae.now(), timer.active]).toEqual([0, true]);
    }));

  test('is not charged for many packets that arrive together', () =>
    simulate({ latency: 5, fragment: false }, async (sim) => {
      const stream = await ae.tcpConnect((await ae.tcpServer({}, () => {})).address);
      for (let count = 0; count < 40_000; count++) stream.write(Uint8Array.of(1));
      await ae.sleep(100);
      expect([sim.trace.length, sim.trace.at(-1).at]).toEqual([40_002, 15]);
    }));

  test('orders the timers of all machines', async () => {
    const fired = [];
    await simulate({}, async (sim) => {
      for (const after of [30, 10, 50, 20, 40])
        sim.host(`m${after}`, () => ae.timer(after, () => fired.push(ae.now())));
      await ae.sleep(60);
    });
    expect(fired).toEqual([10, 20, 30, 40, 50]);
  });

  test('fires a deadline, although it keeps no process alive', () =>
    simulate({}, () => expect(ae.sleep(Infinity, { signal: ae.deadline(5) })).rejects.toThrow(/deadline/)));

  const renewing = {
    postpone: function again() {
      ae.postpone(again);
    },
    'a zero timer': function again() {
      ae.timer(0, again);
    },
    idle: () => ae.idle(() => {}),
    "an unref'd idle watcher": () => ae.idle(() => {}).unref(),
    'a ready stream': () => ae.io(ae.socketPair()[0], 'w', () => {}),
    'datagrams with no latency': async () => {
      const socket = await ae.udpSocket({}, (bytes, from) => socket.send(bytes, from));
      socket.send(Uint8Array.of(1), socket.address);
    },
  };
  test.each(Object.keys(renewing))('is not frozen by %s', (name) =>
    simulate({ latency: 0 }, async (sim) => {
      sim.host('busy', renewing[name]);
      await ae.sleep(5);
      expect(ae.now()).toBeCloseTo(5, 1);
    }),
  );

  test('needs none of the host timers that a test can fake', async () => {
    vi.useFakeTimers();
    expect(await simulate({}, () => ae.sleep(HOUR).then(ae.now))).toBe(HOUR);
  });

  test('stays inside the run, also if a withBackend in there never settles', async () => {
    await failureOf(simulate({}, () => ae.withBackend(ae.currentBackend(), ae.condvar)));
    expect(ae.currentBackend().name).not.toBe('sim');
  });

  test('keeps overlapping runs apart, and stops what each left running', async () => {
    const run = (ms) =>
      simulate({}, async () => {
        const ticker = ae.timer(1, () => {}, { interval: 1 });
        await ae.sleep(ms);
        return { ticker, now: ae.now() };
      });
    const running = Promise.all([run(50), run(70)]);
    expect(ae.currentBackend().name).not.toBe('sim');
    expect((await running).map(({ ticker, now }) => [ticker.active, now])).toEqual([
      [false, 50],
      [false, 70],
    ]);
  });
});

describe('a failure', () => {
  test('is EDEADLK when nothing is scheduled, and lists what waits', async () => {
    const error = await failureOf(
      simulate({ seed: 3, maxTime: 1000 }, async (sim) => {
        sim.host('db', () => ae.tcpServer({ port: 5432 }, () => {}));
        const forever = ae.sleep(Infinity);
        const stopped = ae.timer(HOUR, () => {});
        await ae.sleep(7);
        stopped.stop();
        ae.timer(Infinity, () => {});
        ae.timer(HOUR, () => {}).stop();
        await forever;
      }),
    );
    expect(error).toMatchObject({ code: 'EDEADLK', seed: 3 });
    expect(error.message).toContain('db (10.0.0.2): server, listening on 127.0.0.1:5432');
    expect(error.message).toContain('seed 3, at 7 ms');
  });

  test('names the machine and the port for which `listening` waits', async () => {
    const error = await failureOf(
      simulate({}, async (sim) => {
        sim.host('db', () => ae.tcpServer({ port: 5432 }, () => {}));
        await sim.listening('db', 5432);
        await sim.listening('db', 5433);
      }),
    );
    expect(error.code).toBe('EDEADLK');
    expect(error.message.match(/.*sim\.listening.*/g)).toEqual([
      '  main (10.0.0.1): sim.listening waits for db to listen on port 5433',
    ]);
  });

  test('is ETIMEDOUT after maxTime, and not at it', async () => {
    await simulate({ maxTime: 100 }, () => ae.sleep(100));
    await expect(simulate({ maxTime: 100 }, () => ae.sleep(101))).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    await expect(simulate({}, () => ae.sleep(25 * HOUR))).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    const spin = () => ae.idle(() => {}) && ae.condvar();
    await expect(simulate({ maxTime: 10 }, spin)).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  });

  const throwers = {
    main: (fail) => fail(),
    'an async main': (fail) => ae.sleep(2).then(fail),
    'a timer': (fail) => ae.timer(2, fail),
    "a Future's callback": (fail) => ae.sleep(2).cb(fail),
  };
  test.each(Object.keys(throwers))('is what %s threw, with the scene added', async (name) => {
    const thrown = Object.assign(new TypeError('boom'), { code: 'EBOOM' });
    const error = await failureOf(
      simulate({ seed: 9 }, async (sim) => {
        sim.host('bad', () =>
          throwers[name](() => {
            throw thrown;
          }),
        );
        await ae.sleep(10);
      }),
    );
    expect(error).toBe(thrown);
    expect(error).toMatchObject({ code: 'EBOOM', seed: 9 });
    expect(error.message).toMatch(/^boom\n\n.* on bad with seed 9, at [02] ms.*\n +0 ms {2}bad: start$/);
    expect(error.stack).toContain(`TypeError: ${error.message}\n    at `);
  });

  test('wraps what cannot carry a seed, or has one already', async () => {
    const shared = Object.assign(new Error('shared'), { code: 'ESHARED' });
    await failureOf(simulate({ seed: 1 }, () => Promise.reject(shared)));
    for (const cause of ['text', undefined, Object.freeze(new Error('frozen')), shared]) {
      const error = await failureOf(simulate({ seed: 2 }, () => Promise.reject(cause)));
      expect([error.seed, error.cause, error.code]).toEqual([2, cause, cause?.code]);
      expect(error.message).not.toContain('seed 1');
    }
    expect(shared.seed).toBe(1);
  });

  test('reports the default seed, which is 1', async () => {
    let picked: unknown;
    const error = await failureOf(
      simulate({}, (sim) => {
        picked = sim.seed;
        throw new Error('boom');
      }),
    );
    expect([error.seed, picked]).toEqual([1, 1]);
    expect(error.message).toContain(`seed ${picked},`);
  });

  test('ends explore, which starts at the seed given', async () => {
    const seeds = [];
    const scenario = (sim) => expect(seeds.push(sim.seed)).toBeLessThan(3);
    await expect(explore({ seed: 40, runs: 9 }, scenario)).rejects.toMatchObject({ seed: 42 });
    expect(seeds).toEqual([40, 41, 42, 42]); // The last is the replay.
  });
});

test('a wrong argument is thrown at the call, by name', async () => {
  const wrong = { seed: 0.5, latency: [9, 1], fragment: 1, loss: 2, maxTime: -1 };
  for (const [name, value] of Object.entries(wrong)) expect(() => simulate({ [name]: value }, () => {})).toThrow(name);
  expect(() => simulate({ latency: Infinity }, () => {})).toThrow(RangeError);
  expect(() => simulate({}, undefined)).toThrow(/scenario/);
  expect(() => explore({}, () => {})).toThrow(/runs/);
  await simulate({}, (sim) => {
    for (const name of ['main', 'MAIN', 'localhost', '10.0.0.9', ''])
      expect(() => sim.host(name, () => {})).toThrow(/name/);
    expect(() => sim.partition('main', 'nobody')).toThrow(/b must be one of the machines main, not "nobody"/);
    expect(() => sim.heal('main', 'main')).toThrow(RangeError);
    expect(() => sim.crash('main')).toThrow(RangeError);
  });
});
