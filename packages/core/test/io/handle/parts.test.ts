// Each part alone, on a stream and a record of what it reports.
import { currentBackend, line, sleep, socketPair, tcpServer } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { tcpPair, text } from '../../../../../test/support/peers.ts';
import * as life from '../../../dist/io/handle/life-cycle.js';
import { Closing } from '../../../dist/io/handle/parts/closing.js';
import { Connecting } from '../../../dist/io/handle/parts/connecting.js';
import { Reading } from '../../../dist/io/handle/parts/read/reading.js';
import { EachFrame } from '../../../dist/io/handle/parts/read/standing.js';
import { Securing } from '../../../dist/io/handle/parts/securing.js';
import { Timeouts } from '../../../dist/io/handle/parts/timeouts.js';
import { Writing } from '../../../dist/io/handle/parts/write/writing.js';
import { DEFAULTS } from '../../../dist/io/handle/settings.js';
import { parseEndpoint } from '../../../dist/io/sockets/endpoint.js';
import { turns } from './kit.ts';

/** Answers with `facts`, and writes down every other report. `until(name)` waits for one, and gives its arguments. */
function recorder(facts = {}) {
  const calls = [];
  const known = { loop: currentBackend().loop, label: 'a peer', open: true, settings: DEFAULTS, ...facts };
  const record =
    (name) =>
    (...args) =>
      void calls.push([name, ...args]);
  const until = async (name) => {
    while (!calls.some(([called]) => called === name)) await sleep(1);
    return calls.find(([called]) => called === name).slice(1);
  };
  const reports = new Proxy(known, { get: (_, name) => (name in known ? known[name] : record(name)) });
  return { reports, until, names: () => calls.map(([name]) => name) };
}

describe('the life cycle', () => {
  test('can end from every phase, and never comes back to life', () => {
    for (const [phase, events] of Object.entries(life.PHASES)) {
      expect(life.next(life.PHASES, phase, 'end')).toBe('ended');
      if (!life.isLive(phase)) expect(Object.values(events).filter(life.isLive)).toEqual([]);
    }
  });

  test('lingers only after the queue, the stream and the half-close have each gone', () => {
    const after = (...events) => events.reduce((phase, event) => life.next(life.PHASES, phase, event), 'open');
    expect([after('close', 'sent', 'sent'), after('close', 'flushed', 'sent', 'sent')]).toEqual([
      'flushing',
      'lingering',
    ]);
  });
});

test('reading serves its consumer, and reports the end once', async () => {
  const [near, far] = socketPair();
  const [lines, ends] = [[], []];
  const { reports } = recorder({ interest: 'none', endReached: (standing) => ends.push(standing) });
  const reading = new Reading(reports, 100);
  reading.useStream(near, true);
  reading.setStanding(new EachFrame(reading, line(), (each) => lines.push(each)));
  far.write(Buffer.from('a\nb\n'));
  far.close();
  await turns();
  reading.wake();
  await turns();
  expect([lines, ends]).toEqual([['a', 'b'], [true]]);
});

test('writing corks, waits for room, and reports its progress', async () => {
  const [near, far] = socketPair({ capacity: 3 });
  const { reports, until, names } = recorder({ wantsDrain: true });
  const writing = new Writing(reports);
  writing.useStream(near);
  writing.push('abcde');
  expect(far.read()).toBe('again');
  await until('progressed');
  expect([text(far.read()), writing.unsent, names().includes('drainedOut')]).toEqual(['abc', 2, false]);
  await until('drainedOut');
  expect(text(far.read())).toBe('de');
});

test('the timeouts report a period that passes, as fatal if nobody takes it', async () => {
  const { reports, until } = recorder({ settings: { ...DEFAULTS, writeTimeout: 1 }, hasInputWaiting: false });
  const timeouts = new Timeouts(reports);
  timeouts.schedule();
  expect(await until('timedOut')).toEqual(['writeTimeout']);
  expect((await until('fail'))[0].code).toBe('ETIMEDOUT');
  timeouts.stop();
});

test('connecting reports a stream, and once that is rejected, that no address is left', async () => {
  using server = await tcpServer({}, (stream) => stream.close());
  const { reports, until } = recorder();
  const connecting = new Connecting(currentBackend(), parseEndpoint('connect', server.address), {}, reports);
  connecting.start();
  const [stream] = await until('connected');
  connecting.reject(stream);
  stream.close();
  connecting.start();
  expect((await until('notConnected'))[0].code).toBe('ECONNABORTED');
});

test("closing lingers on a socket until the peer's end", async () => {
  const [near, far] = await tcpPair();
  const { reports, until, names } = recorder();
  const closing = new Closing(reports);
  closing.discardInput(near, false);
  closing.awaitSent(near);
  closing.linger(near);
  far.write(Buffer.from('unwanted'));
  await turns();
  expect(names()).toEqual(['sent']);
  far.close();
  await until('lingered');
  closing.stop();
  near.close();
});

test('securing reports a handshake', async () => {
  const { key, cert } = certificate();
  const { reports, until } = recorder();
  const sides = [
    new Securing(reports, 'connect', { ca: cert, peerName: 'localhost' }),
    new Securing(recorder().reports, 'accept', { key, cert }),
  ];
  for (const [index, stream] of socketPair().entries()) sides[index].attach(stream);
  await until('secured');
  expect(sides[0].info.protocol).toBe('TLSv1.3');
  for (const side of sides) {
    side.stop();
    side.stream.close(0);
  }
});
