import dns from 'node:dns';
import { getEventListeners } from 'node:events';
import { lookup, resolve, reverseLookup } from '@anyevent/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.js';
import { nameServer, silence } from '../../../../../test/support/name-server.js';
import { program } from '../../../../../test/support/program.js';

const RECORDS = {
  A: ['127.0.0.7', '127.0.0.8'],
  AAAA: ['::1'],
  CNAME: ['other.test'],
  NS: ['ns.test'],
  PTR: ['pointed.test'],
  TXT: [['one', 'two'], ['three']],
  MX: [{ exchange: 'mail.test', priority: 10 }],
  SRV: [{ name: 'node.test', port: 99, priority: 1, weight: 5 }],
};

testOnNode('resolve gives every type of record as plain data', async () => {
  const { servers } = await nameServer({ 'host.test': RECORDS });
  for (const [type, records] of Object.entries(RECORDS)) {
    expect(await resolve('host.test', type, { servers })).toEqual(records);
  }
});

testOnNode('a name without such records gives none, and failures keep their codes', async () => {
  const { servers } = await nameServer({ 'host.test': { TXT: 'SERVFAIL' } });
  expect(await resolve('host.test', 'MX', { servers })).toEqual([]);
  await expect(resolve('other.test', 'MX', { servers })).rejects.toMatchObject({ code: 'ENOTFOUND' });
  await expect(resolve('host.test', 'TXT', { servers })).rejects.toMatchObject({ code: 'ESERVFAIL' });
  await expect(resolve('host..test', 'A', { servers })).rejects.toMatchObject({ code: 'EBADNAME' });
});

testOnNode('lookup gives both families, or the one that works, and never none', async () => {
  const { servers } = await nameServer({
    'both.test': RECORDS,
    'half.test': { A: ['127.0.0.7'], AAAA: 'SERVFAIL' },
    'none.test': {},
  });
  expect(await lookup('both.test', { servers })).toEqual(['::1', '127.0.0.7', '127.0.0.8']);
  expect(await lookup('half.test', { servers })).toEqual(['127.0.0.7']);
  await expect(lookup('none.test', { servers })).rejects.toMatchObject({ code: 'ENOTFOUND' });
});

testOnNode("the system's resolver reads the hosts file, and an address is its own answer", async () => {
  expect(await lookup('localhost')).toContain('127.0.0.1');
  expect(await reverseLookup('127.0.0.1', { verify: true })).toEqual([expect.stringMatching(/^localhost/)]);
  expect(await lookup('::1')).toEqual(['::1']);
});

testOnNode('reverseLookup asks for the pointer, and verify keeps the names that lead back', async () => {
  const { servers } = await nameServer({
    '7.0.0.127.in-addr.arpa': { PTR: ['true.test', 'false.test', 'gone.test', '127.0.0.7'] },
    '8.0.0.127.in-addr.arpa': { PTR: ['broken.test'] },
    [`1.${'0.'.repeat(31)}ip6.arpa`]: { PTR: ['true.test'] },
    'true.test': RECORDS,
    'false.test': { A: ['127.0.0.9'] },
    'broken.test': { A: 'SERVFAIL' },
  });
  expect(await reverseLookup('127.0.0.7', { servers })).toHaveLength(4);
  const verified = (ip) => reverseLookup(ip, { servers, verify: true });
  for (const ip of ['127.0.0.7', '::ffff:127.0.0.7', '0:0::1']) expect(await verified(ip)).toEqual(['true.test']);
  await expect(verified('127.0.0.8')).rejects.toMatchObject({ code: 'ESERVFAIL' });
});

testOnNode('a silent server is ETIMEDOUT, naming the server and the question', async () => {
  const { servers } = await nameServer({ 'host.test': { A: silence } });
  await expect(resolve('host.test', 'A', { servers, timeout: 30 })).rejects.toMatchObject({
    code: 'ETIMEDOUT',
    message: `30 ms passed while asking ${servers[0]} for the A records of host.test`,
  });
});

testOnNode('a SERVFAIL is an answer, so the next server is not asked', async () => {
  const [broken, good] = [
    await nameServer({ 'host.test': { A: 'SERVFAIL' } }),
    await nameServer({ 'host.test': RECORDS }),
  ];
  const servers = [...broken.servers, ...good.servers];
  await expect(resolve('host.test', 'A', { servers })).rejects.toMatchObject({ code: 'ESERVFAIL' });
  expect(good.questions).toEqual([]);
});

testOnNode('TXT strings are UTF-8 where that is valid, even across two strings, and otherwise Latin-1', async () => {
  const bytes = Buffer.from('\ufeffa☕b');
  const TXT = [
    [bytes.subarray(0, 5), bytes.subarray(5)],
    ['Ã©', Buffer.from('Küche', 'latin1')],
  ];
  const { servers } = await nameServer({ 'host.test': { TXT } });
  expect(await resolve('host.test', 'TXT', { servers })).toEqual([
    ['\ufeffa', '☕b'],
    ['Ã©', 'Küche'],
  ]);
});

testOnNode('an international name is asked for in ASCII, and a malformed one is not asked for', async () => {
  const { servers, questions } = await nameServer({ '_x._tcp.xn--fa-hia.test': RECORDS });
  expect(await resolve('_x._tcp.Faß。test', 'SRV', { servers })).toEqual(RECORDS.SRV);
  for (const name of ['a\u200db.test', '\u00ad', 'bü/cher.test', 'bü%63her.test']) {
    await expect(resolve(name, 'NS', { servers })).rejects.toMatchObject({ code: 'EBADNAME' });
    await expect(lookup(name, { servers })).rejects.toMatchObject({ code: 'EBADNAME' });
  }
  expect(questions).toEqual(['SRV _x._tcp.xn--fa-hia.test']);
});

testOnNode("equal lookups share one call of the system's resolver, also with those that were given up", async () => {
  const calls = [];
  const stub = vi.spyOn(dns, 'lookup').mockImplementation((host, _, done) => calls.push({ host, done }));
  onTestFinished(() => stub.mockRestore());
  await expect(lookup('slow.test', { timeout: 1 })).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  const [first, second, other] = ['slow.test', 'SLOW.test', 'other.test'].map((name) => lookup(name));
  expect(calls.map(({ host }) => host)).toEqual(['slow.test', 'other.test']);
  calls[0].done(null, [{ address: '127.0.0.7' }]);
  calls[1].done(Object.assign(new Error('later'), { code: 'EAI_AGAIN' }));
  (await first).push('changed by its owner');
  expect(await second).toEqual(['127.0.0.7']);
  await expect(other).rejects.toMatchObject({ code: 'EAI_AGAIN' });
  // An answer is not kept.
  const again = lookup('slow.test');
  calls[2].done(null, [{ address: '127.0.0.8' }]);
  expect(await again).toEqual(['127.0.0.8']);
});

testOnNode('a silent server gives way to the next', async () => {
  const [mute, good] = [await nameServer({ 'host.test': { A: silence } }), await nameServer({ 'host.test': RECORDS })];
  expect(await resolve('host.test', 'A', { servers: [...mute.servers, ...good.servers] })).toEqual(RECORDS.A);
});

testOnNode('an abort fails its own query alone, and an earlier one asks nothing', async () => {
  const { servers, questions } = await nameServer({ 'host.test': { ...RECORDS, A: silence } });
  const controller = new AbortController();
  const { signal } = controller;
  const [aborted, other] = [resolve('host.test', 'A', { servers, signal }), resolve('host.test', 'NS', { servers })];
  controller.abort('enough');
  await expect(aborted).rejects.toBe('enough');
  await expect(resolve('host.test', 'MX', { servers, signal })).rejects.toBe('enough');
  expect(await other).toEqual(RECORDS.NS);
  expect([questions.includes('MX host.test'), getEventListeners(signal, 'abort')]).toEqual([false, []]);
});

test('after a timeout the resolver neither asks again nor holds the process', async () => {
  const { servers, questions } = await nameServer({ 'host.test': { A: silence, AAAA: silence } });
  const { done } = program(`
    await ae.lookup('host.test', { servers: ['${servers[0]}'], timeout: 20 }).catch(({ code }) => console.log(code));`);
  expect(await done).toMatchObject({ code: 0, stdout: 'ETIMEDOUT\n', stderr: '' });
  expect(questions.length).toBeLessThanOrEqual(2);
});

testOnNode('wrong arguments are thrown at the call, by name', () => {
  expect(() => lookup('')).toThrow(/^host/);
  expect(() => resolve('host.test', 'SOA')).toThrow(/^type/);
  expect(() => reverseLookup('host.test')).toThrow(/^ip/);
  expect(() => lookup('host.test', { timeout: -1 })).toThrow(RangeError);
  for (const servers of [[], ['ns.test'], ['127.0.0.1:0'], ['127.0.0.1:domain'], '127.0.0.1']) {
    expect(() => lookup('host.test', { servers })).toThrow(/^servers/);
  }
});
