// Broadcast, multicast and forged senders, against Python, in network namespaces.
import { describe, expect, test } from 'vitest';
import { isolatedMachine, twoMachines } from './namespace.js';

describe.each(['node', 'pure'])('%s', (backend) => {
  /** On pure the programs block. */
  const wait = `const wait = (future) => ${backend === 'pure' ? 'future.recv()' : 'future'};`;

  test.each([
    ['192.0.2.255', { broadcast: true, ttl: 7 }, 7],
    ['239.1.2.3', { multicast: { groups: ['239.1.2.3'], interface: '192.0.2.1' } }, 1],
    ['239.1.2.3', { multicast: { groups: ['239.1.2.3'], interface: 'wire' }, ttl: 9 }, 9],
    ['ff15::123', { multicast: { groups: ['ff15::123'], interface: '2001:db8::1' }, ttl: 5 }, 5],
    ['ff15::123', { multicast: { groups: ['ff15::123'], interface: '::%wire' } }, 1],
  ])('datagrams go to %s and come from it, with %j', async (group, options, ttl) => {
    const [near, far] = await twoMachines();
    const peer = far.run('python3', ['test/interop/udp-peer.py', group]);
    await peer.printed(/ready/);
    const source = `${wait}
      const options = { ...${JSON.stringify(options)}, port: 5001, reuseAddress: true };
      const heard = [ae.condvar(), ae.condvar()];
      const sockets = [];
      for (const each of heard) sockets.push(await wait(ae.udpSocket(options, (bytes) => each.send(Buffer.from(bytes)))));
      await wait(sockets[0].send(Buffer.from('ping'), { host: '${group}', port: 5000 }));
      console.log((await wait(ae.all(heard))).join());
      for (const socket of sockets) socket.stop();`;
    expect(await near.program(source, backend).done).toMatchObject({ stdout: 'pong,pong\n', stderr: '' });
    expect((await peer.done).stdout).toBe(`ready\nping with ttl ${ttl}\n`);
  });

  test('loopback says whether a member hears itself, and what cannot work names its cause', async () => {
    const [near] = await twoMachines();
    const source = `${wait}
      const groups = ['239.1.2.3'];
      const first = ae.condvar();
      const member = await wait(ae.udpSocket({ multicast: { groups, interface: 'wire' } }, ([n]) => first.send(n)));
      for (const loopback of [false, true]) {
        const sender = await wait(ae.udpSocket({ multicast: { interface: 'wire', loopback } }, () => {}));
        await wait(sender.send(Uint8Array.of(Number(loopback)), { host: groups[0], port: member.address.port }));
        sender.stop();
      }
      console.log(await wait(first));
      const report = ({ code, message }) => console.log(code, message);
      await member.send(Uint8Array.of(0), { host: '192.0.2.255', port: 5000 }).catch(({ code }) => console.log(code));
      member.stop();
      await ae.udpSocket({ multicast: { groups } }, () => {}).catch(report);
      await ae.udpSocket({ multicast: { interface: '::%none' } }, () => {}).catch(report);
      await ae.udpSocket({ host: '0.0.0.0', multicast: { groups: ['ff15::1'] } }, () => {}).catch(report);`;
    const { code, stdout } = await near.program(source, backend).done;
    expect([code, ...stdout.trim().split('\n')]).toEqual([
      0,
      '1',
      'EACCES',
      'ENODEV cannot join the group 239.1.2.3: no route leads to it, so set multicast.interface',
      'ENODEV there is no interface ::%none that is up and has an IPv6 address',
      'EAFNOSUPPORT an IPv4 socket cannot join the group ff15::1',
    ]);
  });

  test.each([
    '(bytes, from) => void socket.send(bytes, from)',
    '(bytes, from) => socket.send(bytes, from)',
    'async (bytes, from) => { await socket.send(bytes, { ...from }); }',
  ])('a sender that cannot be answered does not end the server %s', async (onMessage) => {
    const machine = await isolatedMachine();
    const source = `const socket = await ae.udpSocket({ port: 5000 }, ${onMessage}); console.log('ready');`;
    const server = machine.program(source, backend);
    await server.printed(/ready/);
    // From port 0, and from an address that no route leads back to.
    const client = `import socket, struct
raw = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW)
for host, port in [('127.0.0.1', 0), ('192.0.2.9', 9)]:
    head = struct.pack('!BBHHHBBH4s4s', 0x45, 0, 0, 0, 0, 64, 17, 0, socket.inet_aton(host), socket.inet_aton('127.0.0.1'))
    raw.sendto(head + struct.pack('!HHHH', port, 5000, 9, 0) + b'x', ('127.0.0.1', 0))
plain = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
plain.settimeout(30)
for word in [b'one', b'two']:
    plain.sendto(word, ('127.0.0.1', 5000))
    print(plain.recv(9).decode())`;
    expect(await machine.run('python3', ['-c', client]).done).toMatchObject({ stdout: 'one\ntwo\n', stderr: '' });
    if (onMessage.startsWith('async')) await server.printed(/127.0.0.1:0 was not answered: EINVAL/);
    expect((await server.stop()).signal).toBe('SIGKILL');
  });
});
