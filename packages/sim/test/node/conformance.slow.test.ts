import '@anyevent/sim/node';
import { checks } from '@anyevent/conformance';
import { currentBackend, httpServer } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';

const ADDED = ['tls', 'ws-server', 'ws-client', 'ws-messages', 'http-server', 'file'];

const { capabilities } = await simulate({}, currentBackend);

test('the simulator gains the protocols and files of the node backend', () => {
  expect(capabilities).toEqual(new Set(['tcp', 'udp', 'dns', 'thread', ...ADDED]));
});

test('HTTP servers share a port on every version of Node', () =>
  simulate({}, async () => {
    const serve = (body, shared) => httpServer({ port: 80, shared }, () => ({ body }));
    await Promise.all([serve('a', true), serve('b', true)]);
    await expect(serve('c', false)).rejects.toMatchObject({ code: 'EADDRINUSE' });
    const get = async () => (await fetch('http://localhost')).text();
    expect((await Promise.all([get(), get()])).sort()).toEqual(['a', 'b']);
  }));

for (const { name, run } of checks.filter(({ needs }) => needs.every((need) => capabilities.has(need)))) {
  test(name, async () => {
    for (const seed of [1, 2]) await simulate({ seed }, () => run(currentBackend()));
  });
}
