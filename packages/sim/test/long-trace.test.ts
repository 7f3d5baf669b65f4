import { sleep, udpSocket } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';

const addNotes = (sim, count) => {
  for (let index = 0; index < count; index++) sim.note(String(index));
};

test('a trace of 500,000 events is complete', async () => {
  const trace = await simulate({}, (sim) => {
    addNotes(sim, 500_000);
    return sim.trace;
  });
  expect(trace.length).toBe(500_000);
  expect(trace.every(({ text }, index) => text === String(index))).toBe(true);
});

test('a longer trace keeps its start and its end, and the report shows the last events', async () => {
  let trace = [];
  const error = await simulate({}, async (sim) => {
    ({ trace } = sim);
    addNotes(sim, 1_000_000);
    const socket = await udpSocket({}, () => {});
    socket.send(Buffer.from('last\n'), socket.address);
    await sleep(100);
    throw new Error('failed');
  }).catch((failure) => failure);
  expect(trace.length).toBe(450_002);
  expect(trace.slice(399_999, 400_002).map(({ text }) => text)).toEqual([
    '399999',
    '550000 events were dropped here, because the trace is too long',
    '950000',
  ]);
  expect(error.message).toMatch(/"999999"\n.*datagram, 5 bytes +last\\n$/);
});
