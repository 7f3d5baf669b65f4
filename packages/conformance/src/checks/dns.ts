import {
  type Capability,
  type DnsRecords,
  lookup,
  now,
  resolve,
  reverseLookup,
  tcpConnect,
  tcpServer,
} from '@anyevent/core';
import { ensure, equal, fails } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { nameServer, type Zone } from '../peers/name-server.js';
import { closedAddress } from '../peers/transports.js';

/** The name server uses the runtime's real sockets, which a backend with Unix sockets can certainly reach. */
const NEEDS_SERVER: Capability[] = ['dns', 'unix'];

// The addresses are those that RFC 5737 and RFC 3849 set aside for documentation. Nothing connects to them.
const RECORDS: { [K in keyof DnsRecords]: DnsRecords[K][] } = {
  A: ['192.0.2.1', '192.0.2.2'],
  AAAA: ['2001:db8:1:2:3:4:5:6'],
  CNAME: ['canonical.test'],
  NS: ['ns.test'],
  PTR: ['pointed.test'],
  TXT: [['one', 'two'], ['three']],
  MX: [{ exchange: 'mail.test', priority: 10 }],
  SRV: [{ name: 'target.test', port: 5269, priority: 1, weight: 2 }],
};

const ZONE: Zone = {
  'full.test': RECORDS,
  'bare.test': {},
  'xn--bcher-kva.test': { A: ['192.0.2.4'], TXT: [['room=Küche ☕']] },
  'broken.test': { A: 'SERVFAIL' },
  'liar.test': { A: ['192.0.2.99'] },
  '1.2.0.192.in-addr.arpa': { PTR: ['full.test', 'liar.test'] },
};

export const dnsChecks: Check[] = [
  check('dns: lookup and reverseLookup know localhost', ['dns'], async () => {
    const addresses = await lookup('localhost');
    ensure(addresses.includes('127.0.0.1'), `localhost is at ${addresses}`);
    // The hosts file may list another name first.
    ensure((await reverseLookup('127.0.0.1')).length > 0, '127.0.0.1 has no name');
  }),

  check('dns: resolve gives each type of record in its shape', NEEDS_SERVER, async (ctx) => {
    const options = await nameServer(ctx, ZONE);
    for (const type of Object.keys(RECORDS) as (keyof DnsRecords)[]) {
      equal(await resolve('full.test', type, options), RECORDS[type], `the ${type} records`);
    }
  }),

  check('dns: no such records is [], and no such name is ENOTFOUND', NEEDS_SERVER, async (ctx) => {
    const options = await nameServer(ctx, ZONE);
    equal(await resolve('bare.test', 'MX', options), [], 'the records of a name that has none');
    await fails(() => resolve('missing.test', 'A', options), 'ENOTFOUND', 'resolving an unknown name');
    await fails(() => lookup('missing.test', options), 'ENOTFOUND', 'looking up an unknown name');
  }),

  check('dns: names may be international, and TXT records UTF-8', NEEDS_SERVER, async (ctx) => {
    const options = await nameServer(ctx, ZONE);
    equal(await lookup('BÜCHER.test', options), ['192.0.2.4'], 'the addresses');
    equal(await resolve('bücher.test', 'TXT', options), [['room=Küche ☕']], 'the TXT records');
  }),

  check('dns: a server failure keeps its code', NEEDS_SERVER, async (ctx) => {
    const options = await nameServer(ctx, ZONE);
    await fails(() => resolve('broken.test', 'A', options), 'ESERVFAIL', 'asking a broken server');
  }),

  check('dns: a silent server is ETIMEDOUT, and a query can be aborted', NEEDS_SERVER, async (ctx) => {
    const options = await nameServer(ctx);
    const controller = new AbortController();
    const aborted = resolve('full.test', 'A', { ...options, signal: controller.signal });
    const start = now();
    await fails(() => resolve('full.test', 'A', { ...options, timeout: 30 }), 'ETIMEDOUT', 'asking a silent server');
    ensure(now() >= start + 30, `a timeout of 30 ms came after ${now() - start} ms`);
    controller.abort(Object.assign(new Error('aborted on purpose'), { code: 'EPURPOSE' }));
    await fails(() => aborted, 'EPURPOSE', 'an aborted query');
  }),

  check('dns: each query asks its own servers', NEEDS_SERVER, async (ctx) => {
    const first = await nameServer(ctx, ZONE);
    const second = await nameServer(ctx, { 'full.test': { A: ['192.0.2.3'] } });
    const [one, other] = await Promise.all([lookup('full.test', first), lookup('full.test', second)]);
    equal([one.toSorted(), other], [[...RECORDS.A, ...RECORDS.AAAA], ['192.0.2.3']], 'the addresses');
  }),

  check('dns: reverseLookup can keep only the names that resolve back', NEEDS_SERVER, async (ctx) => {
    const options = await nameServer(ctx, ZONE);
    equal((await reverseLookup('192.0.2.1', options)).toSorted(), ['full.test', 'liar.test'], 'all names');
    equal(await reverseLookup('192.0.2.1', { ...options, verify: true }), ['full.test'], 'the verified names');
  }),

  check(
    'dns: tcpConnect goes through SRV targets by priority, and through their addresses',
    [...NEEDS_SERVER, 'tcp'],
    async (ctx) => {
      const listen = async (): Promise<number> =>
        ctx.own(await tcpServer({}, (stream) => ctx.own(stream))).address.port;
      const [wanted, worse] = [await listen(), await listen()];
      const ports = [(await closedAddress()).port, wanted, worse];
      const dns = await nameServer(ctx, {
        '_chat._tcp.service.test': {
          SRV: ports.map((port, priority) => ({ name: 'host.test', port, priority, weight: 0 })).reverse(),
        },
        // Nothing listens on ::1, if the machine has it at all.
        'host.test': { A: ['127.0.0.1'], AAAA: ['::1'] },
      });
      const stream = ctx.own(await tcpConnect({ host: 'service.test', port: 1, srv: 'chat' }, { dns }));
      equal(stream.remoteAddress, { host: '127.0.0.1', port: wanted }, 'the address that was reached');
    },
  ),
];
