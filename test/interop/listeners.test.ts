// The options of TCP and Unix sockets, against curl, Python, ss and node:cluster.
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePort } from '../support/peers.js';
import { program, root, scratchFolder, start } from '../support/program.js';
import { uwsMissing } from '../support/uws.js';
import { isolatedMachine } from './namespace.js';

/** Source of an `onAccept` that answers an HTTP request with the process's id. */
const SERVE = `const serve = async (stream) => {
  const peer = new ae.Handle({ stream });
  while (await peer.read(ae.line()));
  peer.pushWrite('HTTP/1.0 200 OK\\r\\n\\r\\n' + process.pid);
  await peer.close();
};`;
const CURL = ['--silent', '--noproxy', '*', '--max-time', '60'];
const curl = async (...args) => (await start('curl', [...CURL, ...args]).done).stdout;

/** Runs `worker` in two workers of a cluster. The end of stdin disconnects them. */
function cluster(worker, backend) {
  const folder = scratchFolder();
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const source = `import cluster from 'node:cluster'; import * as ae from '@anyevent/core'; ${SERVE}
    if (cluster.isWorker) { ${worker} }
    else { cluster.fork(); cluster.fork(); process.stdin.resume().once('end', () => cluster.disconnect()); }`;
  writeFileSync(join(folder, 'app.mjs'), source);
  return start(process.execPath, [join(folder, 'app.mjs')], { env: { ANYEVENT_BACKEND: backend } });
}

const [major, minor] = process.versions.node.split('.').map(Number);
const hasReusePort = major * 100 + minor >= 2212 && major * 100 + minor !== 2300;

describe.each(['node', 'pure', ...(uwsMissing ? [] : ['uws'])])('%s', (backend) => {
  test('the workers of a cluster share a port, and end when they are disconnected', async () => {
    const port = await freePort();
    const app = cluster(
      `const server = await ae.tcpServer({ port: ${port}, shared: true }, serve).catch((error) => error);
      ${backend === 'pure' ? "process.on('disconnect', () => server.stop?.());" : ''}
      console.log(server.code ?? 'up');`,
      backend,
    );
    const [, ...states] = await app.printed(/(\w+)\n(\w+)\n/);
    const works = backend !== 'pure' || hasReusePort;
    expect(states).toEqual(Array(2).fill(works ? 'up' : 'ENOTSUP'));
    const pids = new Set();
    for (let tries = 0; works && pids.size < 2 && tries < 40; tries++) pids.add(await curl(`http://127.0.0.1:${port}`));
    expect([...pids]).toEqual(Array(works ? 2 : 0).fill(expect.stringMatching(/^\d+$/)));
    app.child.stdin.end();
    expect(await app.done).toMatchObject({ code: 0, stderr: '' });
  });

  test("a worker's EADDRINUSE names the option", async () => {
    const app = cluster(
      `await ae.tcpServer({ port: ${await freePort()} }, serve).then((s) => s.unref(), (e) => console.log(e.code, e.message));`,
      backend,
    );
    await app.printed(/^EADDRINUSE .*shared: true/);
    app.child.stdin.end();
    await app.done;
  });

  test('other processes share a port where the host can, and are told where it cannot', async () => {
    const source = `${SERVE} console.log(await ae.tcpServer({ port: ${await freePort()}, shared: true }, serve)
      .then(() => 'up', ({ code }) => code));`;
    for (const server of [program(source, { backend }), program(source, { backend })]) {
      expect((await server.printed(/(\w+)\n/))[1]).toBe(hasReusePort ? 'up' : 'ENOTSUP');
    }
  });

  test.each(['AF_INET', 'AF_UNIX'])('an inherited %s socket serves, and is closed by stop', async (family) => {
    const [path, port] = [join(scratchFolder(), 'socket'), await freePort()];
    const isUnix = family === 'AF_UNIX';
    const launcher = `import os, socket, sys
listener = socket.socket(socket.${family})
listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
listener.bind(${isUnix ? `'${path}'` : `('127.0.0.1', ${port})`})
listener.listen()
os.dup2(listener.detach(), 9); os.closerange(3, 9)
os.execv(sys.argv[1], sys.argv[1:])`;
    const source = `import * as ae from '@anyevent/core'; ${SERVE}
      const server = await ae.tcpServer({ fd: 9 }, (stream) => { server.stop(); return serve(stream); });
      console.log(JSON.stringify([process.pid, server.address])); process.stdin.resume();`;
    const args = ['-c', launcher, process.execPath, '--input-type=module', '--eval', source];
    const server = start('python3', args, { env: { ANYEVENT_BACKEND: backend } });
    const [pid, address] = JSON.parse((await server.printed(/^\[.*\n/))[0]);
    expect(address).toEqual(isUnix ? { path: '' } : { host: '127.0.0.1', port });
    const target = [...(isUnix ? ['--unix-socket', path] : []), `http://127.0.0.1:${port}`];
    expect(await curl(...target)).toBe(String(pid));
    expect((await start('curl', [...CURL, ...target]).done).code).toBe(7);
  });

  test('ipv6Only leaves IPv4 alone', async () => {
    const machine = await isolatedMachine();
    const source = `${SERVE} await ae.tcpServer({ host: '::', port: 80, ipv6Only: true }, serve);
      await ae.tcpServer({ host: '::', port: 81 }, serve); console.log('up');`;
    await machine.program(source, backend).printed(/up/);
    const codes = [];
    for (const at of ['[::1]:80', '127.0.0.1:80', '127.0.0.1:81']) {
      codes.push((await machine.run('curl', [...CURL, `http://${at}`]).done).code);
    }
    expect(codes).toEqual([0, 7, 0]);
  });

  test('keepAliveDelay sets the timers of both ends, and localPort the port', async () => {
    const machine = await isolatedMachine();
    const source = `const server = await ae.tcpServer({ port: 80, keepAliveDelay: 3_059_000 }, () => {});
      await ae.tcpConnect(server.address, { localPort: 1001, keepAlive: true, keepAliveDelay: 659_001 });
      await ae.tcpConnect(server.address, { localPort: 1002, keepAlive: false, keepAliveDelay: 5000 });
      const plain = (localPort) => ae.tcpConnect(server.address, { localPort });
      new ae.Handle({ connect: server.address, localPort: 1003, keepAliveDelay: 1_259_000 });
      new ae.Handle({ stream: await plain(1004), keepAliveDelay: 1_859_000 });
      new ae.Handle({ stream: await plain(1005) }).keepAliveDelay = 2_459_000;`;
    machine.program(source, backend);
    const timers = async () => {
      const { stdout } = await machine.run('ss', ['-Htno', 'state', 'established']).done;
      const rows = stdout.matchAll(/:(\d+) +\S+:(\d+) *(?:timer:\(keepalive,(\d+)min)?/g);
      return Array.from(rows, ([, from, to, minutes = 'none']) => `${from} to ${to}: ${minutes}`).sort();
    };
    await expect
      .poll(timers, { timeout: 20_000 })
      .toEqual([
        ...['10', 'none', '20', '30', '40'].map((minutes, index) => `${1001 + index} to 80: ${minutes}`),
        ...[1001, 1002, 1003, 1004, 1005].map((port) => `80 to ${port}: 50`),
      ]);
  });

  test("a busy Python listener is waited for, and curl reaches a Unix socket's path", async () => {
    const [busy, own] = ['busy', 'own'].map((name) => join(scratchFolder(), name));
    const listener = `import socket, sys
listener = socket.socket(socket.AF_UNIX); listener.bind('${busy}'); listener.listen(1)
print('up', flush=True); sys.stdin.read()
for _ in range(20): listener.accept()[0].close()`;
    const python = start('python3', ['-c', listener]);
    await python.printed(/up/);
    const source = `${SERVE} const attempts = Array.from({ length: 20 }, () => ae.tcpConnect('${busy}'));
      await ae.tcpServer({ path: '${own}', mode: 0o600 }, serve);
      console.log('trying');
      console.log((await ae.all(attempts)).length, 'connected');`;
    const client = program(source, { backend });
    await client.printed(/trying/);
    expect(await curl('--unix-socket', own, 'http://localhost')).toBe(String(client.child.pid));
    python.child.stdin.end();
    await client.printed(/20 connected/);
  });
});
