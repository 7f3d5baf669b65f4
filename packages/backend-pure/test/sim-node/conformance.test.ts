import '@anyevent/backend-pure/sim/node';
import { simulate } from '@anyevent/backend-pure/sim';
import { checks } from '@anyevent/conformance';
import { currentBackend } from '@anyevent/core';
import { expect, test } from 'vitest';

const ADDED = ['tls', 'ws-server', 'ws-client', 'ws-messages', 'http-server'];

const { capabilities } = await simulate({}, currentBackend);

test('the simulator gains the protocols of the node backend', () => {
  expect(capabilities).toEqual(new Set(['tcp', 'udp', 'dns', 'thread', ...ADDED]));
});

for (const { name, run } of checks.filter(({ needs }) => needs.every((need) => capabilities.has(need)))) {
  test(name, async () => {
    for (const seed of [1, 2]) await simulate({ seed }, () => run(currentBackend()));
  });
}
