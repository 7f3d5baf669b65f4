// One set of test bodies runs on the real kernel and simulated. The events, their order and the errors must agree.
import assert from 'node:assert/strict';
import { simulate } from '@anyevent/sim';
import { bodies as dgram } from './dgram.js';
import { bodies as http } from './http.js';
import { bodies as net } from './net.js';
import { bodies as options } from './options.js';
import { bodies as reads } from './reads.js';
import { Record } from './record.js';
import { bodies as timers } from './timers.js';
import { bodies as tls } from './tls.js';

async function recordOf(body, identity) {
  const record = new Record();
  await body(record, identity);
  return structuredClone(record.parties);
}

const LIKE_LOOPBACK = { latency: 0, fragment: false };

const agrees = (body, network) => async (identity) => {
  const real = await recordOf(body, identity);
  assert.notDeepEqual(real, {});
  for (const seed of [1, 2, 3, 4]) {
    assert.deepEqual(await simulate({ ...network, seed }, () => recordOf(body, identity)), real);
  }
};

export const cases = Object.fromEntries(
  Object.entries({ net, http, tls, dgram, timers, options, reads }).flatMap(([part, bodies]) =>
    Object.entries(bodies).map(([name, body]) => [
      `${part}: ${name}`,
      agrees(body, part === 'reads' ? LIKE_LOOPBACK : {}),
    ]),
  ),
);
