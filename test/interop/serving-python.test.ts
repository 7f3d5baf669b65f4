import { webSocket } from '@anyevent/core';
import { expect } from 'vitest';
import { start } from '../support/program.js';
import { digest, LARGE, onEachServer, withSite } from './serving-site.js';

/** Debian's packages are for Debian's own interpreter. `line(n)` waits for what it prints on that line, from 0. */
function python(...args) {
  const peer = start('/usr/bin/python3', ['test/interop/websockets-peer.py', ...args], { env: { no_proxy: '*' } });
  const line = async (index) => JSON.parse((await peer.printed(new RegExp(`^(?:{.*\n){${index}}({.*)\n`)))[1]);
  return { ...peer, line };
}

onEachServer((test) => {
  for (const compress of [false, true]) {
    const extensions = compress ? ['permessage-deflate'] : [];

    test(`Python's websockets is served, with compress: ${compress}`, () =>
      withSite({ webSocket: { compress } }, async ({ port, nextSocket }) => {
        const client = python(`ws://127.0.0.1:${port}/echo`);
        expect(await client.line(0)).toEqual({
          protocol: 'v2',
          extensions,
          echoed: true,
          joined: 'in three fragments',
        });
        await (await nextSocket()).close(3000, 'tschüß');
        expect(await client.line(1)).toEqual({ code: 3000, reason: 'tschüß' });
        expect(await client.done).toMatchObject({ code: 0, stderr: '' });
      }));

    test(`Python's websockets serves the client, with compress: ${compress}`, async () => {
      const server = python();
      const url = `ws://127.0.0.1:${(await server.line(0)).port}/`;
      const socket = await webSocket(url, { compress, protocols: ['v1', 'v2'], headers: { authorization: 'token' } });
      for (const message of ['grüß 😀', LARGE]) socket.send(message);
      expect([socket.protocol, (await socket.next()).value]).toEqual(['v2', 'grüß 😀']);
      expect(digest((await socket.next()).value)).toBe(digest(LARGE));
      await socket.close(4000, 'done');
      expect(await server.line(1)).toEqual({ token: 'token', extensions, code: 4000, reason: 'done' });

      const other = await webSocket(url, { compress });
      other.send('please close');
      expect(await other.closed).toEqual({ code: 3001, reason: 'as asked' });
    });
  }
});
