// SRV queries with a resolv.conf of the test's own, against a dnsmasq in a network that has only loopback.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeBackends } from '../../packages/conformance/test/backends.js';
import { scratchFolder } from '../support/program.js';
import { isolatedMachine } from './namespace.js';

/** Each service has a port of its own, so the port that is reached shows which name was found. */
const PORTS = { 'queue.a.test': 7001, 'queue.b.test': 7002, 'db.test': 7003, 'db.test.a.test': 7004 };
const FALLBACK = 7000;

const CASES = [
  ['the first domain that has records wins', 'search none.test b.test a.test', 'queue', 7002],
  ['domain is a list of one', 'domain a.test', 'queue', 7001],
  ['the last line counts, and comments do not', 'search a.test\r\nsearch\tb.test. # a\n; search a.test', 'queue', 7002],
  ['a host with ndots dots is tried as it is first', 'search a.test', 'db.test', 7003],
  ['a host with fewer dots is completed first', 'search a.test\noptions ndots:2', 'db.test', 7004],
  ['a host is tried as it is last', 'search b.test\noptions ndots:5', 'db.test', 7003],
  ['a final dot turns the search off', 'search a.test\noptions ndots:5', 'db.test.', 7003],
  ['with no records, the host itself is used', 'search a.test', 'here', FALLBACK],
  ['LOCALDOMAIN replaces the list', 'search a.test', 'queue', 7002, { LOCALDOMAIN: 'b.test' }],
  ['RES_OPTIONS amends the options', 'search a.test\noptions ndots:1', 'db.test', 7004, { RES_OPTIONS: 'ndots:2' }],
];

describeBackends((backend) => {
  test.for(CASES)('%s', async ([, settings, host, port, env]) => {
    const machine = await isolatedMachine();
    const isolated = ['--no-daemon', '--conf-file=/dev/null', '--no-resolv', '--no-hosts', '--log-facility=-'];
    const records = Object.entries(PORTS).map(([name, at]) => `--srv-host=_chat._tcp.${name},here.a.test,${at}`);
    const zone = ['--local=/#/', '--host-record=here.a.test,127.0.0.1', ...records];
    await machine.run('dnsmasq', [...isolated, ...zone], { LC_ALL: 'C' }).printed(/started, version/);

    const file = join(scratchFolder(), 'resolv.conf');
    writeFileSync(file, `nameserver 127.0.0.1\n${settings}\n`);
    const source = `import * as ae from '@anyevent/core';
      await ae.all([${FALLBACK}, ${Object.values(PORTS)}].map((port) => ae.tcpServer({ port }, () => {})));
      const connecting = ae.tcpConnect({ host: '${host}', port: ${FALLBACK}, srv: 'chat' });
      const stream = ${backend === 'pure' ? 'connecting.recv()' : 'await connecting'};
      console.log(stream.remoteAddress.port);
      process.exit();`;
    const mounted = ['--mount', 'sh', '-c', 'mount --bind "$0" /etc/resolv.conf && exec "$@"', file];
    const node = [process.execPath, '--input-type=module', '--eval', source];
    const { done } = machine.run('unshare', [...mounted, ...node], { ANYEVENT_BACKEND: backend, ...env });
    expect(await done).toMatchObject({ stdout: `${port}\n`, stderr: '' });
  });
});
