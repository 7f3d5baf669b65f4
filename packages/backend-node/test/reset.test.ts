import net from 'node:net';
import { Handle, rest } from '@anyevent/core';
import { expect } from 'vitest';
import { testOnNode as test } from '../../../test/support/backends.ts';
import { listen } from '../../../test/support/peers.ts';

test('a reset that comes in one poll with the last bytes is no end of the stream', async () => {
  const cutShort = (socket) =>
    socket.once('data', () => {
      socket.write('half a reply');
      socket.resetAndDestroy();
    });
  const handle = new Handle({ connect: { host: '127.0.0.1', port: await listen(net.createServer(cutShort)) } });
  handle.pushWrite('request');
  await expect(handle.read(rest())).rejects.toMatchObject({ code: 'ECONNRESET' });
});
