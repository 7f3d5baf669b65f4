import { nodeBackend } from '@anyevent/backend-node';
import { activeWatchers, setLogger, tcpServer, withBackend } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { expect, test, vi } from 'vitest';

test('a server whose socket the backend has lost is stopped, and says why', async () => {
  const { loop, hooks } = nodeBackend();
  const listen = vi.fn(hooks.tcp.listen);
  const error = vi.fn();
  setLogger({ error });
  await withBackend(defineBackend('lossy', loop, { tcp: { ...hooks.tcp, listen } }), async () => {
    const server = await tcpServer({}, () => {});
    listen.mock.calls[0][2].reject(new Error('unplugged'));
    expect(server.active).toBe(false);
    expect(activeWatchers()).toEqual([]);
    expect(error.mock.calls).toEqual([[`no longer listening on 127.0.0.1:${server.address.port}: unplugged`]]);
  });
});
