import { expect, test } from 'vitest';
import { Tally } from '../../../soak/dist/harness/report.js';
import { exploreHandles } from '../../../soak/dist/model/scenario.js';

test('two Handles keep to their model under random use and faults', async () => {
  const seen = new Tally();
  await exploreHandles(1, 400, seen);
  // A model that never reached these would pass for the wrong reason.
  const reached = ['clean ends', 'crashes', 'aborts with discard', 'EPIPE', 'ECONNRESET', 'ETIMEDOUT', 'ENOSPC'];
  reached.push('iterators left', 'retries', 'upgrades to TLS', 'second TLS sessions', 'writes lost late');
  expect(Object.keys(seen.counts)).toEqual(expect.arrayContaining(reached));
});

test.for([
  [103_212, 'a lost handshake record'],
  [695_884, 'the last handshake record, lost ahead of a shutdown'],
  [38_412, 'the last words before stopTls, lost behind a session that answers at once'],
])('seed %i keeps to it too: %s', async ([seed]) => {
  const seen = new Tally();
  await exploreHandles(seed, 1, seen);
  expect(seen.counts).toHaveProperty('EIO');
});
