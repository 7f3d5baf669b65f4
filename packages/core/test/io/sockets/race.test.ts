// The order and timing of attempts, on a network that the test scripts and a clock that it moves.
import { activeWatchers, socketPair, tcpConnect, withBackend } from '@anyevent/core';
import { defineBackend, Loop } from '@anyevent/core/backend';
import { expect, test } from 'vitest';

const coded = (code) => Object.assign(new Error(code), { code });
const srv = (name, priority, weight = 0) => ({ name, port: 7, priority, weight });
const dns = { servers: ['127.0.0.1'] };

/**
 * `script` maps an address, or a question such as 'A h', to `[delay, outcome]`. An address that it leaves out is
 * silent, and such a question has no records. Gives the outcome of the connection, and what happened when.
 */
function race(endpoint, script, options = {}) {
  let now = 0;
  const events = [];
  const driver = { now: () => now, time: () => now, nextTurn() {}, wakeAt() {}, keepAlive() {}, uncaught: fail };
  const loop = new Loop(driver);
  const due = new Set();
  const answer = (key, [delay, outcome], reply) => {
    const settle = () => (outcome instanceof Error ? reply.reject(outcome) : reply.resolve(outcome ?? socketPair()[0]));
    const entry = { at: now + delay, settle };
    due.add(entry);
    return () => due.delete(entry) && events.push(`${now} cancel ${key}`);
  };
  const ask = (key, reply) => answer(key, script[key] ?? [0, []], reply);
  const hooks = {
    tcp: {
      connect({ host, port }, reply) {
        events.push(`${now} try ${host} ${port}`);
        return answer(host, script[host] ?? [Infinity], reply);
      },
    },
    unix: {
      connect({ path }, reply) {
        events.push(`${now} try ${path}`);
        return answer(path, script[path], reply);
      },
    },
    dns: { lookup: ask, resolve: ({ name, type }, reply) => ask(`${type} ${name}`, reply) },
  };
  return withBackend(defineBackend('scripted', loop, hooks), async () => {
    const connected = tcpConnect(endpoint, options);
    for (let turns = 0; !connected.ready && turns < 5000; turns++) {
      now = Math.max(now, Math.min(loop.nextDeadline, ...[...due].map(({ at }) => at)));
      for (const entry of due) if (entry.at <= now && due.delete(entry)) entry.settle();
      loop.turn();
    }
    expect([connected.ready, activeWatchers()]).toEqual([true, []]);
    return { events, at: now, error: await connected.then(ignore, (error) => error) };
  });
}

function ignore() {}
function fail(error) {
  throw error;
}

test('the families take turns, 250 ms apart, and the winner cancels the rest', async () => {
  expect(await race('h:80', { h: [0, ['::a', '::b', '127.0.0.1', '127.0.0.2']], '::b': [10] })).toEqual({
    events: ['0 try ::a 80', '250 try 127.0.0.1 80', '500 try ::b 80', '510 cancel ::a', '510 cancel 127.0.0.1'],
    at: 510,
  });
});

test('a refusal starts the next attempt at once, and a slow first attempt can still win', async () => {
  const script = { h: [0, ['::a', '::b', '::c']], '::a': [300], '::b': [5, coded('ECONNREFUSED')] };
  const { events } = await race('h:80', script);
  expect(events).toEqual(['0 try ::a 80', '250 try ::b 80', '255 try ::c 80', '300 cancel ::c']);
});

test('when all fail, the error has the last code and lists every attempt', async () => {
  const script = { h: [0, ['::a', '127.0.0.1']], '::a': [1, coded('ENETUNREACH')] };
  const { error } = await race('h:80', { ...script, '127.0.0.1': [1, coded('ECONNREFUSED')] });
  expect(error).toMatchObject({
    code: 'ECONNREFUSED',
    message: 'cannot connect to h:80: tried [::a]:80 ENETUNREACH, 127.0.0.1:80 ECONNREFUSED',
  });
});

test('connectTimeout covers resolving and every attempt, and is 30 s by default', async () => {
  const { error, at, events } = await race('h:80', { h: [400, ['::a', '::b', '::c']] }, { connectTimeout: 700 });
  expect([error.code, at, events.slice(2)]).toEqual(['ETIMEDOUT', 700, ['700 cancel ::a', '700 cancel ::b']]);
  expect(error.message).toMatch(/\[::a]:80 ETIMEDOUT.*\[::b]:80 ETIMEDOUT/);
  expect(await race('h:80', { h: [Infinity] })).toMatchObject({ at: 30_000, events: ['30000 cancel h'] });
});

test('IPv4 waits 50 ms for the IPv6 answer, and no longer', async () => {
  const script = { 'A h': [0, ['127.0.0.1']], '127.0.0.1': [1], '::a': [1] };
  expect((await race('h:80', { ...script, 'AAAA h': [40, ['::a']] }, { dns })).events).toEqual(['40 try ::a 80']);
  const { events } = await race('h:80', { ...script, 'AAAA h': [Infinity] }, { dns });
  expect(events).toEqual(['50 try 127.0.0.1 80', '51 cancel AAAA h']);
});

test('a late answer joins the race in its turn', async () => {
  const script = { 'AAAA h': [0, ['::a', '::b']], 'A h': [100, ['127.0.0.1']], '127.0.0.1': [1] };
  const { events } = await race('h:80', script, { dns });
  expect(events).toEqual(['0 try ::a 80', '250 try 127.0.0.1 80', '251 cancel ::a']);
  const refused = await race('h:80', { ...script, 'AAAA h': [0, ['::a']], '::a': [1, coded('ECONNREFUSED')] }, { dns });
  expect(refused).toEqual({ events: ['0 try ::a 80', '100 try 127.0.0.1 80'], at: 101 });
});

test('localAddress keeps to its family', async () => {
  const script = { 'AAAA h': [0, ['::a']], 'A h': [9, ['127.0.0.1']], '127.0.0.1': [1] };
  const options = { dns, localAddress: '127.0.0.2' };
  expect(await race('h:80', script, options)).toEqual({ events: ['9 try 127.0.0.1 80'], at: 10 });
  expect((await race('[::a]:80', script, options)).error.code).toBe('EAFNOSUPPORT');
});

test('service names are known, and an unknown one fails before anything is asked', async () => {
  expect((await race('127.0.0.1:IMAPS', { '127.0.0.1': [0] })).events).toEqual(['0 try 127.0.0.1 993']);
  for (const endpoint of ['h:nonesuch', '127.0.0.1:constructor']) {
    const { error, at } = await race(endpoint, { h: [5, ['::a']] });
    expect([error.code, at]).toEqual(['ENOTFOUND', 0]);
    expect(error.message).toContain('service name');
  }
});

const service = { host: 'h', port: 80, srv: 'chat' };

test('SRV targets go by priority, past one that is unknown, one that refuses and one that is silent', async () => {
  const script = {
    'SRV _chat._tcp.h': [0, [srv('good', 4), srv('refusing', 2), srv('unknown', 1), srv('silent', 3)]],
    unknown: [0, coded('ENOTFOUND')],
    refusing: [0, ['::a']],
    silent: [0, ['::b']],
    good: [0, ['::c']],
    '::a': [0, coded('ECONNREFUSED')],
    '::c': [0],
  };
  expect((await race(service, script)).events).toEqual([
    '0 try ::a 7',
    '0 try ::b 7',
    '2000 try ::c 7',
    '2000 cancel ::b',
  ]);
});

const twoTargets = { 'SRV _chat._tcp.h': [0, [srv('first', 1), srv('second', 2)]] };

test('an SRV target whose name gets no answer gives way after 2 s', async () => {
  const { events } = await race(service, { ...twoTargets, first: [Infinity], second: [5, ['::b']], '::b': [0] });
  expect(events).toEqual(['2005 try ::b 7', '2005 cancel first']);
});

test('so does one that refuses on one family, while the query for the other gets no answer', async () => {
  const first = { 'A first': [0, ['127.0.0.1']], 'AAAA first': [Infinity], '127.0.0.1': [1, coded('ECONNREFUSED')] };
  const { events } = await race(service, { ...twoTargets, ...first, 'AAAA second': [0, ['::b']], '::b': [0] }, { dns });
  expect(events).toEqual(['50 try 127.0.0.1 7', '2050 try ::b 7', '2050 cancel AAAA first']);
});

test('a target that has given way still joins the race when its answer comes', async () => {
  for (const outcome of [[Infinity], [1, coded('ECONNREFUSED')]]) {
    const script = { ...twoTargets, first: [3000, ['::a']], second: [0, ['::b']], '::a': [1], '::b': outcome };
    const { events, error } = await race(service, script);
    expect([events.slice(0, 2), error]).toEqual([['2000 try ::b 7', '3000 try ::a 7'], undefined]);
  }
});

test('a timeout ends the query of every target', async () => {
  const script = { ...twoTargets, first: [Infinity], second: [Infinity] };
  const { events, error } = await race(service, script, { connectTimeout: 5000 });
  expect([events, error.code]).toEqual([['5000 cancel first', '5000 cancel second'], 'ETIMEDOUT']);
});

test('a busy Unix listener is tried again and again, but not in a spin, until connectTimeout', async () => {
  const { events, error, at } = await race('/busy', { '/busy': [0, coded('EAGAIN')] }, { connectTimeout: 10_000 });
  expect([error.code, at]).toEqual(['ETIMEDOUT', 10_000]);
  expect(events.length).toBeGreaterThan(40);
  expect(events.length).toBeLessThan(200);
  expect((await race('/gone', { '/gone': [0, coded('ENOENT')] })).events).toEqual(['0 try /gone']);
});

test('within a priority, a target comes first in proportion to its weight', async () => {
  const records = [srv('light', 1, 1), srv('heavy', 1, 3)];
  const script = { 'SRV _chat._tcp.h': [0, records], light: [0, ['::a']], heavy: [0, ['::b']], '::a': [0], '::b': [0] };
  let heavy = 0;
  for (let run = 0; run < 1000; run++) if ((await race(service, script)).events[0].includes('::b')) heavy++;
  // Over six standard deviations each way.
  expect(Math.abs(heavy - 750)).toBeLessThan(90);
});

test("without SRV records the endpoint's own host serves, but not if they say that there is no service", async () => {
  const script = { h: [0, ['::a']], '::a': [0] };
  for (const outcome of [[], coded('ENOTFOUND'), coded('ESERVFAIL')]) {
    expect((await race(service, { ...script, 'SRV _chat._tcp.h': [0, outcome] })).events).toEqual(['0 try ::a 80']);
  }
  const declined = await race(service, { ...script, 'SRV _chat._tcp.h': [0, [srv('', 0)]] });
  expect(declined).toMatchObject({ events: [], error: { code: 'ENOTFOUND' } });
});
