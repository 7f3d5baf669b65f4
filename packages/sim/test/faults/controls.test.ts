// What a scenario can do to its machines and links by hand, and what the trace says of it.

import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { describe, expect, test } from 'vitest';
import { ask, connect, echo, ignore, serveLines, timesOf } from './support.js';

describe('cut', () => {
  test('resets both ends of each connection between the two, and no other', () =>
    explore({ runs: 20 }, async (sim) => {
      const heard = [];
      sim.host('a', () =>
        ae.tcpServer({ host: '0.0.0.0', port: 7 }, async (stream) => {
          heard.push(await new ae.Handle({ stream }).read(ae.line()).catch((error) => error.code));
        }),
      );
      sim.host('b', echo);
      const [cut, spared] = [await connect('a'), await connect('b')];
      const reply = ask(cut, 'under way');
      await ae.sleep(0.5);
      sim.cut('a', 'main');
      await expect(reply).rejects.toMatchObject({ code: 'ECONNRESET' });
      expect(await ask(spared, 'fine')).toBe('fine');
      (await connect('a')).pushWrite('new\n');
      await ae.sleep(50);
      expect(heard).toEqual(['ECONNRESET', 'new']);
    }));

  test.each([1, 7])('resets a connection %d ms into its handshake', (ms) =>
    simulate({ latency: 5 }, async (sim) => {
      sim.host('a', echo);
      const opening = connect('a');
      await ae.sleep(ms);
      sim.cut('main', 'a');
      await expect(opening).rejects.toMatchObject({ code: 'ECONNRESET' });
    }),
  );

  test('is felt during a partition, and what was held never arrives', () =>
    simulate({}, async (sim) => {
      sim.host('a', echo);
      const handle = await connect('a');
      sim.partition('main', 'a');
      const reply = ask(handle, 'held');
      await ae.sleep(50);
      sim.cut('main', 'a');
      await expect(reply).rejects.toMatchObject({ code: 'ECONNRESET' });
      sim.heal('main', 'a');
      await ae.sleep(50);
      expect(timesOf(sim, 'data')).toEqual([]);
    }));
});

describe('pause', () => {
  test("holds a machine's timers and reads, while its kernel accepts and buffers", () =>
    simulate({ latency: 5, fragment: false }, async (sim) => {
      const ticks = [];
      sim.host('a', () => ae.timer(100, () => ticks.push(ae.now()), { interval: 100 }) && echo());
      await ae.sleep(150);
      sim.pause('a', 1000);
      const handle = await connect('a');
      expect(ae.now()).toBe(160);
      expect([await ask(handle, 'late'), ae.now(), ticks]).toEqual(['late', 1155, [100, 1150]]);
    }));

  test('holds a main that has not begun, and lasts until the latest end', () =>
    simulate({}, async (sim) => {
      const started = ae.condvar();
      sim.host('a', () => started.send(ae.now()));
      for (const ms of [30, 70, 50]) sim.pause('a', ms);
      expect(await started).toBe(70);
    }));

  test('ends with a crash, and is nothing to a machine that is down', () =>
    simulate({}, async (sim) => {
      const starts = [];
      sim.host('a', () => starts.push(ae.now()));
      sim.pause('a', Infinity);
      await ae.sleep(10);
      sim.crash('a');
      sim.pause('a', 1000);
      sim.restart('a');
      await ae.sleep(2000);
      expect([starts, timesOf(sim, 'pause')]).toEqual([[10], ['pause 0']]);
    }));
});

test('a one-way partition holds one direction, and heal mends it from either side', () =>
  simulate({}, async (sim) => {
    const heard = [];
    sim.host('a', () => serveLines((text) => heard.push(text) && text));
    const handle = await connect('a');
    sim.partition('a', 'main', { oneWay: true });
    const first = ask(handle, 'one');
    await ae.sleep(1000);
    sim.partition('main', 'a');
    const second = ask(handle, 'two');
    await ae.sleep(1000);
    expect([heard, first.ready]).toEqual([['one'], false]);
    sim.heal('main', 'a');
    expect([await first, await second]).toEqual(['one', 'two']);
  }));

test('setLatency changes one link, both ways', () =>
  simulate({ latency: 1 }, async (sim) => {
    for (const name of ['near', 'far']) sim.host(name, echo);
    sim.setLatency('far', 'main', 40);
    await connect('near');
    expect(ae.now()).toBe(2);
    await connect('far');
    expect(ae.now()).toBe(82);
    sim.setLatency('main', 'far', [100, 101]);
    await connect('far');
    expect(ae.now()).toBeGreaterThan(282);
    expect(ae.now()).toBeLessThan(284);
  }));

test("a machine's main may return anything, and a lazy result is awaited on that machine", () =>
  simulate({}, async (sim) => {
    for (const [index, value] of [null, 7, 'text', Object.create(null), ignore].entries())
      sim.host(`m${index}`, () => value);
    // biome-ignore lint/suspicious/noThenProperty: as a query builder has
    sim.host('lazy', () => ({ then: (resolve) => resolve(echo()) }));
    expect(await ask(await connect('lazy'), 'hello')).toBe('hello');
  }));

describe('the trace', () => {
  test('numbers connections, and has ports and the first 64 bytes', () =>
    simulate({ fragment: false }, async (sim) => {
      sim.host('a', echo);
      await connect('a');
      await ask(await connect('a'), `\0é${'x'.repeat(100)}`);
      const text = `...${'x'.repeat(61)}`;
      expect(sim.trace.filter(({ kind }) => kind === 'connect').map(({ connection }) => connection)).toEqual([1, 2]);
      expect(sim.trace.filter(({ kind }) => kind === 'data')).toMatchObject([
        { from: 'main', connection: 2, fromPort: 49153, toPort: 7, size: 104, text },
        { from: 'a', connection: 2, fromPort: 7, toPort: 49153, size: 104, text },
      ]);
    }));

  test('has the text of pieces that arrive as one', () =>
    explore({ runs: 30 }, async (sim) => {
      sim.host('a', echo);
      await ask(await connect('a'), 'the quick brown fox');
      const sent = sim.trace.filter(({ kind, from }) => kind === 'data' && from === 'main');
      expect(sent.map(({ text }) => text).join('')).toBe('the quick brown fox.');
    }));

  test('has the ports and text of a datagram', () =>
    simulate({ latency: 1 }, async (sim) => {
      const socket = await ae.udpSocket({ port: 53 }, ignore);
      await socket.send(Buffer.from('who?'), socket.address);
      await ae.sleep(5);
      expect(sim.trace).toEqual([
        { at: 1, kind: 'datagram', from: 'main', to: 'main', size: 4, fromPort: 53, toPort: 53, text: 'who?' },
      ]);
    }));

  test('has each note whole, under the machine that made it', () =>
    simulate({}, async (sim) => {
      sim.host('a', () => sim.note('é'.repeat(100)));
      await ae.sleep(3);
      sim.note('two; words\n');
      expect(sim.trace.slice(1)).toEqual([
        { at: 0, kind: 'note', from: 'a', text: 'é'.repeat(100) },
        { at: 3, kind: 'note', from: 'main', text: 'two; words\n' },
      ]);
      expect(sim.toMermaid()).toContain('Note over main: two#59; words#10; at 3 ms\n');
    }));
});

test('a wrong argument is thrown at the call, by name', () =>
  simulate({}, (sim) => {
    sim.host('a', ignore);
    expect(() => sim.pause('main', 1)).toThrow(RangeError);
    expect(() => sim.pause('a', -1)).toThrow(/ms must/);
    expect(() => sim.cut('a', 'a')).toThrow(/two machines/);
    expect(() => sim.partition('a', 'main', { oneWay: 1 })).toThrow(/oneWay/);
    expect(() => sim.setLatency('a', 'main', [2, 1])).toThrow(/latency/);
    expect(() => sim.note(7)).toThrow(/text must be a string/);
  }));
