import { writeFileSync } from 'node:fs';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../test/support/backends.js';
import { certificate } from '../../test/support/certificate.js';
import { example } from '../../test/support/example.js';
import { listen, text } from '../../test/support/peers.js';
import { scratchFolder } from '../../test/support/program.js';
import { httpGet } from '../dist/http-get/client.js';

const serve = async (onRequest) =>
  `http://127.0.0.1:${await listen(net.createServer((socket) => socket.once('data', (data) => onRequest(socket, data))))}`;

describe.each(['node', 'pure'])('the http-get command on %s', (backend) => {
  test('asks its own server', async () => {
    const result = await example('http-get', [], { backend }).done;
    expect(result).toMatchObject({ code: 0, stdout: 'Hello from /greeting\n' });
    expect(result.stderr).toMatch(/^status 200\n/);
  });

  test('fetches over TLS, from a trusted server only', async () => {
    const { key, cert } = certificate();
    const url = `https://127.0.0.1:${await listen(https.createServer({ key, cert }, (_, reply) => reply.end('safe')))}`;
    const env = { NODE_EXTRA_CA_CERTS: join(scratchFolder(), 'ca.pem') };
    writeFileSync(env.NODE_EXTRA_CA_CERTS, cert);
    expect(await example('http-get', [url], { backend, env }).done).toMatchObject({ code: 0, stdout: 'safe' });
    expect(await example('http-get', [url], { backend }).done).toMatchObject({ code: 1, stdout: '' });
  });
});

testOnNode('httpGet keeps a URL on one line, and reads a body that ends with the connection', async () => {
  const origin = await serve((socket, request) => socket.end(`HTTP/1.0 404 No\r\nA: 1\r\na: 2\r\n\r\n${request}`));
  const { status, headers, body } = await httpGet(`${origin}/a b\r\nEvil: 1?q=\r\n`);
  expect([status, [...headers]]).toEqual([404, [['a', '1, 2']]]);
  expect(text(body)).toBe(`GET /a%20bEvil:%201?q= HTTP/1.0\r\nHost: ${origin.slice(7)}\r\n\r\n`);
});

for (const [problem, reply, code] of [
  ['a cut body', 'HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nabc', 'EPIPE'],
  ['two lengths', 'HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab', 'EBADMSG'],
  ['a huge length', 'HTTP/1.1 200 OK\r\nContent-Length: 9000000000\r\n\r\n', 'ENOSPC'],
  ['another protocol', '220 Ready\r\n', 'EBADMSG'],
]) {
  testOnNode(`httpGet fails on ${problem}`, async () => {
    await expect(httpGet(await serve((socket) => socket.end(reply)))).rejects.toMatchObject({ code });
  });
}

testOnNode('httpGet gives up on a silent server', async () => {
  await expect(httpGet(await serve(() => {}), 200)).rejects.toMatchObject({ code: 'ETIMEDOUT' });
});
