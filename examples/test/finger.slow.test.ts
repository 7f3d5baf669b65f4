import net from 'node:net';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../test/support/backends.js';
import { example } from '../../test/support/example.js';
import { freePort, listen } from '../../test/support/peers.js';
import { finger } from '../dist/finger/client.js';

const serve = async (onSocket) =>
  `127.0.0.1:${await listen(net.createServer((socket) => onSocket(socket.on('error', () => {}))))}`;

describe.each(['node', 'pure'])('the finger command on %s', (backend) => {
  test('asks its own server', async () => {
    const { code, stdout, stderr } = await example('finger', [], { backend }).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.match(/^Plan: /gm)).toHaveLength(3);
  });

  test('asks in parallel, goes on after a failure, and disarms control characters', async () => {
    const asked = [];
    const server = await serve((socket) =>
      socket.once('data', (query) => {
        if (asked.push([socket, query]) === 2) for (const [each, text] of asked) each.end(`\x1b[2Jabout ${text}`);
      }),
    );
    const targets = [`ada@${server}`, `bob@127.0.0.1:${await freePort()}`, 'nobody', `eve@${server}`];
    const { code, stdout, stderr } = await example('finger', targets, { backend }).done;
    expect(stdout).toContain('%1B[2Jabout ada\n');
    expect(stdout).toContain('%1B[2Jabout eve\n');
    expect(stderr).toMatch(/^bob@.*ECONNREFUSED/m);
    expect(stderr).toContain('nobody: expected [USER]@HOST');
    expect(code).toBe(1);
  });
});

test('finger refuses a user name that would add a line', () => {
  expect(() => finger('ada\r\nroot', '127.0.0.1:1')).toThrow(/^user must not hold a line end/);
});

testOnNode('finger gives up on a silent server', async () => {
  const server = await serve(() => {});
  await expect(finger('ada', server, 200)).rejects.toMatchObject({ code: 'ETIMEDOUT' });
});

testOnNode('finger refuses an endless reply', async () => {
  const server = await serve((socket) => socket.write(Buffer.alloc(2 << 20, 'x')));
  await expect(finger('ada', server)).rejects.toMatchObject({ code: 'ENOSPC' });
});

testOnNode('finger takes a reset for a failure', async () => {
  const server = await serve((socket) => socket.once('data', () => socket.resetAndDestroy()));
  await expect(finger('ada', server)).rejects.toMatchObject({ code: 'ECONNRESET' });
});
