// Unix sockets, inherited descriptors, and what a request knows of its TLS connection.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { uwsBackend } from '@anyevent/backend-uws';
import { httpServer, sleep } from '@anyevent/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { testOn } from '../../../../../test/support/backends.js';
import { certificate, derOf } from '../../../../../test/support/certificate.js';
import { program, root, scratchFolder } from '../../../../../test/support/program.js';
import { ask, bodyOf, head, wsPeer } from '../../../../../test/support/serving.js';
import { uwsMissing } from '../../../../../test/support/uws.js';

const BACKENDS = { node: nodeBackend, ...(!uwsMissing && { uws: uwsBackend }), pure: pureBackend };

/** Sends a request to a Unix socket, and resolves to all that comes back. */
async function askAt(path, request) {
  const socket = net.connect(path);
  socket.write(request);
  return Buffer.concat(await socket.toArray()).toString();
}

test('options for different kinds of address cannot be mixed', () => {
  for (const options of [{ path: 'a', port: 1 }, { path: 'a', shared: true }, { fd: 3, host: 'a' }, { mode: 0o600 }]) {
    expect(() => httpServer(options, () => ({}))).toThrow(TypeError);
  }
});

describe.each(Object.entries(BACKENDS))('%s', (backend, create) => {
  const it = testOn(create);

  it('serves requests and WebSockets on a Unix socket, and removes its file', async () => {
    const path = join(scratchFolder(), 'http.sock');
    const server = await httpServer({ path, mode: 0o660 }, ({ webSocketProtocols, remoteAddress }) =>
      webSocketProtocols ? { webSocket: (socket) => socket.close(4000) } : { body: String(remoteAddress) },
    );
    expect([server.address, statSync(path).mode & 0o777]).toEqual([{ path }, 0o660]);
    expect(bodyOf(await askAt(path, head('GET /', 'Connection: close')))).toBe('undefined');
    expect(await (await wsPeer(`ws+unix:${path}:/`)).ended).toBe(4000);
    await expect(httpServer({ path }, () => ({}))).rejects.toMatchObject({ code: 'EADDRINUSE' });
    await server.close();
    expect(existsSync(path)).toBe(false);
  });

  it('survives a body that fails for an HTTP/1.0 client, whose Unix socket cannot be reset', async () => {
    const path = join(scratchFolder(), 'http.sock');
    async function* body() {
      yield 'half';
      await sleep(1);
      throw new Error('no luck');
    }
    const server = await httpServer({ path, onError() {} }, () => ({ body: body() }));
    expect(await askAt(path, 'GET / HTTP/1.0\r\nConnection: keep-alive\r\n\r\n')).toMatch(/Connection: close.*half$/s);
    await server.close();
  });

  test('a process that exits leaves no socket file', async () => {
    const path = join(scratchFolder(), 'http.sock');
    const source = `console.log((await ae.httpServer({ path: ${JSON.stringify(path)} }, () => ({}))).address.path); process.exit();`;
    expect([(await program(source, { backend }).done).stdout, existsSync(path)]).toEqual([`${path}\n`, false]);
  });

  test('serves on an inherited descriptor', async () => {
    const bound = net.createServer();
    await once(bound.listen(0, '127.0.0.1'), 'listening');
    const { port } = bound.address();
    const source = `import { httpServer } from '@anyevent/core';
      const server = await httpServer({ fd: 3 }, () => (server.close(), { body: 'inherited' }));
      console.log(server.address.port);`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', source], {
      cwd: root,
      env: { ...process.env, ANYEVENT_BACKEND: backend },
      stdio: ['ignore', 'pipe', 'inherit', bound._handle.fd],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    bound.close();
    expect(Number((await once(child.stdout, 'data'))[0])).toBe(port);
    expect(bodyOf(await ask(port, 'GET /'))).toBe('inherited');
    expect(await exit).toEqual([0, null]);
  });

  it("gives each request its own connection's handshake", async () => {
    const { key, cert } = certificate();
    const clients = [certificate(['a.test']), certificate(['b.test'])];
    const seen = [];
    const tlsOptions = { key, cert, verify: true, ca: clients.map((client) => client.cert).join('\n') };
    const server = await httpServer({ tlsOptions }, ({ tls }) => seen.push(tls) && {});
    const agents = clients.map((client) => new https.Agent({ ...client, ca: cert, keepAlive: true }));
    for (const agent of [...agents, ...agents]) {
      const request = https.get({ ...server.address, servername: 'localhost', agent });
      await (await once(request, 'response'))[0].toArray();
    }
    expect(seen.map((tls) => tls.peerCertificate)).toEqual([...clients, ...clients].map(derOf));
    expect(seen[0]).toMatchObject({ protocol: 'TLSv1.3', serverName: 'localhost' });
    await server.close();
  });
});
