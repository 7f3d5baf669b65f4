// Another implementation, cbor-x, as the peer.
import assert from 'node:assert/strict';
import { cbor, Tagged } from '@anyevent/cbor';
import { Encoder, Tag } from 'cbor-x';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readChunks } from '../../../test/support/frames.js';

const peer = new Encoder({ useRecords: false, mapsAsObjects: false, tagUint8Array: false });
const ours = cbor({ byteKeys: 'bytes' });

/** Values that mean the same to both. For cbor-x, -0 is 0, and every map a Map. */
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.constantFrom(null, undefined, true, false),
      fc.integer(),
      fc.double().filter((number) => !Number.isSafeInteger(number)),
      fc.string({ unit: 'binary', maxLength: 300, size: 'medium' }),
      fc.uint8Array({ maxLength: 300, size: 'medium' }),
    ),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.tuple(fc.oneof(fc.integer(), fc.uint8Array()), tie('value')).map((entry) => new Map([entry])),
  ),
}));

test('each reads what the other writes', () =>
  fc.assert(
    fc.asyncProperty(values, async (value) => {
      assert.deepEqual(peer.decode(ours.encode(value)), value);
      assert.deepEqual(await readChunks(ours, [peer.encode(value)]), [value]);
    }),
    { seed: 1, numRuns: 200 },
  ));

test('tags pass both ways', async () => {
  expect(peer.decode(ours.encode(new Tagged(70_000, ['a'])))).toStrictEqual(new Tag(['a'], 70_000));
  expect(await readChunks(ours, [peer.encode(new Tag(['a'], 70_000))])).toStrictEqual([new Tagged(70_000, ['a'])]);
});
