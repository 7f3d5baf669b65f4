// `cut` with `reset: false`, and the fault kind `close`.

import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { ask, connect, echo, ignore, timesOf } from './support.js';

/** Resolves with the lines that arrive, and then 'end' or an error's code. */
async function linesOf(handle) {
  const lines = [];
  try {
    for await (const text of handle.frames(ae.line())) lines.push(text);
    return [...lines, 'end'];
  } catch (error) {
    return [...lines, error.code];
  }
}

test('both ends see a normal end, data under way is lost, and other connections go on', () =>
  explore({ runs: 20 }, async (sim) => {
    let server = null;
    sim.host('a', () =>
      ae.tcpServer({ host: '0.0.0.0', port: 7 }, (stream) => {
        server = linesOf(new ae.Handle({ stream, onError: ignore }));
      }),
    );
    sim.host('b', echo);
    const [closed, spared] = [await connect('a'), await connect('b')];
    closed.pushWrite('arrived\n');
    await ae.sleep(50);
    closed.pushWrite('under way\n');
    await ae.sleep(0.5);
    sim.cut('a', 'main', { reset: false });
    expect([await linesOf(closed), await server]).toEqual([['end'], ['arrived', 'end']]);
    expect(await ask(spared, 'fine')).toBe('fine');
    await ae.sleep(50);
    expect(timesOf(sim, 'close', 'cut', 'reset')).toEqual([expect.stringMatching(/^close/)]);
  }));

test.each([1, 1 << 20])('a later write of %d bytes is reset, and does not reach the peer', (size) =>
  simulate({}, async (sim) => {
    sim.host('a', () => ae.tcpServer({ host: '0.0.0.0', port: 7 }, ignore));
    const stream = await ae.tcpConnect('a:7');
    // The larger write fills the window before the close.
    stream.write(new Uint8Array(size));
    sim.cut('main', 'a', { reset: false });
    sim.cut('main', 'a', { reset: false });
    expect(stream.write(new Uint8Array(1))).toBe(1);
    await ae.sleep(50);
    expect(() => stream.write(new Uint8Array(1))).toThrow(expect.objectContaining({ code: 'EPIPE' }));
    expect([timesOf(sim, 'data').length, timesOf(sim, 'end').length]).toEqual([0, 2]);
  }),
);

test('a connection that the server has not seen goes on, and one that it has accepted opens and ends', () =>
  simulate({ latency: 5 }, async (sim) => {
    sim.host('a', echo);
    const accepted = connect('a');
    await ae.sleep(6);
    const unseen = connect('a');
    await ae.sleep(1);
    sim.cut('main', 'a', { reset: false });
    expect(await linesOf(await accepted)).toEqual(['end']);
    expect(await ask(await unseen, 'new')).toBe('new');
  }));

test('chaos draws closes of two machines, with no duration', () =>
  simulate({}, async (sim) => {
    sim.host('a', echo);
    const lines = linesOf(await connect('a'));
    await sim.chaos({ machines: ['a'], duration: 1000, kinds: ['close'] });
    expect(await lines).toEqual(['end']);
    expect(sim.faults[0]).toEqual({ at: expect.any(Number), kind: 'close', machines: ['a', 'main'], duration: 0 });
  }));

test('bad arguments are refused', async () => {
  const faults = [{ at: 1, kind: 'close', machines: ['a', 'main'], duration: 5 }];
  expect(() => simulate({ faults }, ignore)).toThrow('faults[0].duration must be 0 for a close');
  await simulate({}, (sim) => {
    sim.host('a', ignore);
    expect(() => sim.cut('main', 'a', { reset: 0 })).toThrow(TypeError);
  });
});
