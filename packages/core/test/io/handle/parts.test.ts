// Each part alone, on a stream and a record of what it reports.
import { currentBackend, line, sleep, socketPair, tcpServer } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { tcpPair, text } from '../../../../../test/support/peers.ts';
import * as lifeCycle from '../../../dist/io/handle/life-cycle.js';
import { Dialer } from '../../../dist/io/handle/parts/dialer.js';
import { GracefulClose } from '../../../dist/io/handle/parts/graceful-close.js';
import { FrameConsumer } from '../../../dist/io/handle/parts/read/consumers.js';
import { ReadSide } from '../../../dist/io/handle/parts/read/read-side.js';
import { Timeouts } from '../../../dist/io/handle/parts/timeouts.js';
import { TlsController } from '../../../dist/io/handle/parts/tls-controller.js';
import { WriteSide } from '../../../dist/io/handle/parts/write/write-side.js';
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
  const delegate = new Proxy(known, { get: (_, name) => (name in known ? known[name] : record(name)) });
  return { delegate, until, names: () => calls.map(([name]) => name) };
}

describe('the life cycle', () => {
  test('can end from every phase, and never comes back to life', () => {
    for (const [phase, events] of Object.entries(lifeCycle.PHASES)) {
      expect(lifeCycle.next(lifeCycle.PHASES, phase, 'end')).toBe('ended');
      if (!lifeCycle.isLive(phase)) expect(Object.values(events).filter(lifeCycle.isLive)).toEqual([]);
    }
  });

  test('lingers only after the queue, the stream and the half-close have each gone', () => {
    const after = (...events) =>
      events.reduce((phase, event) => lifeCycle.next(lifeCycle.PHASES, phase, event), 'open');
    expect([after('close', 'sent', 'sent'), after('close', 'flushed', 'sent', 'sent')]).toEqual([
      'flushing',
      'lingering',
    ]);
  });
});

test('the read side serves its consumer, and reports the end once', async () => {
  const [near, far] = socketPair();
  const [lines, ends] = [[], []];
  const { delegate } = recorder({ interest: 'none', endReached: (consumer) => ends.push(consumer) });
  const reading = new ReadSide(delegate, 100);
  reading.useStream(near, true);
  reading.setConsumer(new FrameConsumer(reading, line(), (each) => lines.push(each)));
  far.write(Buffer.from('a\nb\n'));
  far.close();
  await turns();
  reading.wake();
  await turns();
  expect([lines, ends]).toEqual([['a', 'b'], [true]]);
});

test('the write side corks, waits for room, and reports its progress', async () => {
  const [near, far] = socketPair({ capacity: 3 });
  const { delegate, until, names } = recorder({ wantsDrain: true });
  const writing = new WriteSide(delegate);
  writing.useStream(near);
  writing.push('abcde');
  expect(far.read()).toBe('again');
  await until('progressed');
  expect([text(far.read()), writing.unsent, names().includes('writesDrained')]).toEqual(['abc', 2, false]);
  await until('writesDrained');
  expect(text(far.read())).toBe('de');
});

test('the timeouts report a period that passes, as fatal if nobody takes it', async () => {
  const { delegate, until } = recorder({ settings: { ...DEFAULTS, writeTimeout: 1 }, hasInputWaiting: false });
  const timeouts = new Timeouts(delegate);
  timeouts.schedule();
  expect(await until('timedOut')).toEqual(['writeTimeout']);
  expect((await until('fail'))[0].code).toBe('ETIMEDOUT');
  timeouts.stop();
});

test('the dialer reports a stream, and once that is rejected, that no address is left', async () => {
  using server = await tcpServer({}, (stream) => stream.close());
  const { delegate, until } = recorder();
  const connecting = new Dialer(currentBackend(), parseEndpoint('connect', server.address), {}, delegate);
  connecting.start();
  const [stream] = await until('connected');
  connecting.reject(stream);
  stream.close();
  connecting.start();
  expect((await until('notConnected'))[0].code).toBe('ECONNABORTED');
});

test("closing lingers on a socket until the peer's end", async () => {
  const [near, far] = await tcpPair();
  const { delegate, until, names } = recorder();
  const closing = new GracefulClose(delegate);
  closing.discardInput(near, false);
  closing.awaitSent(near);
  closing.linger(near);
  far.write(Buffer.from('unwanted'));
  await turns();
  expect(names()).toEqual(['sent']);
  far.close();
  await until('lingerEnded');
  closing.stop();
  near.close();
});

test('the TLS controller reports a handshake', async () => {
  const { key, cert } = certificate();
  const { delegate, until } = recorder();
  const sides = [
    new TlsController(delegate, 'connect', { ca: cert, peerName: 'localhost' }),
    new TlsController(recorder().delegate, 'accept', { key, cert }),
  ];
  for (const [index, stream] of socketPair().entries()) sides[index].attach(stream);
  await until('secured');
  expect(sides[0].info.protocol).toBe('TLSv1.3');
  for (const side of sides) {
    side.stop();
    side.stream.close(0);
  }
});
