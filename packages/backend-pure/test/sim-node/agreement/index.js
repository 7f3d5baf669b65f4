// One set of test bodies runs on the real kernel and simulated. The events, their order and the errors must agree.
import assert from 'node:assert/strict';
import { simulate } from '@anyevent/backend-pure/sim';
import { bodies as dgram } from './dgram.js';
import { bodies as http } from './http.js';
import { bodies as net } from './net.js';
import { Record } from './record.js';
import { bodies as timers } from './timers.js';
import { bodies as tls } from './tls.js';

async function recordOf(body, identity) {
  const record = new Record();
  await body(record, identity);
  return structuredClone(record.parties);
}

const agrees = (body) => async (identity) => {
  const real = await recordOf(body, identity);
  assert.notDeepEqual(real, {});
  for (const seed of [1, 2, 3, 4]) {
    assert.deepEqual(await simulate({ seed }, () => recordOf(body, identity)), real);
  }
};

export const cases = Object.fromEntries(
  Object.entries({ net, http, tls, dgram, timers }).flatMap(([part, bodies]) =>
    Object.entries(bodies).map(([name, body]) => [`${part}: ${name}`, agrees(body)]),
  ),
);
