import assert from 'node:assert/strict';
import { AnyEventError, line, sequence } from '@anyevent/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cut, joined, readChunks, withCodes } from './frames.js';

/** The results of reading `data`, which must be the same whether it arrives whole or a byte at a time. */
export async function readAll(reader, data, options = undefined) {
  const whole = await readChunks(reader, [data], options);
  expect(withCodes(await readChunks(reader, cut(data, [1]), options))).toEqual(withCodes(whole));
  return whole;
}

/** As `readAll`, with each error as its code. */
export async function readCodes(reader, data, options = undefined) {
  return withCodes(await readAll(reader, data, options));
}

/** The message of the first error that reading `data` gives. */
export async function firstMessage(reader, data, options = undefined) {
  return (await readAll(reader, data, options)).find((each) => each instanceof Error)?.message;
}

// PROPERTY_SEED and PROPERTY_RUNS search further than the usual run does.
const RUNS = { seed: Number(process.env.PROPERTY_SEED ?? 1), numRuns: Number(process.env.PROPERTY_RUNS ?? 40) };
const check = (...property) => fc.assert(fc.asyncProperty(...property), RUNS);

const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 5 });
// From 2, as that many bytes must be held to tell a byte-order mark from text.
const limit = fc.oneof(fc.constant(undefined), fc.integer({ min: 2, max: 40 }));

/** Bytes that mean something in one format or another. */
const MARKS = [...Buffer.from('\r\n\0 \t{}[]"\\:,019-.etn'), 0x5f, 0x7f, 0x80, 0x9f, 0xbf, 0xc3, 0xd8, 0xff];
const BYTE_ORDER_MARKS = [
  [0xef, 0xbb, 0xbf],
  [0xff, 0xfe],
  [0xfe, 0xff],
];
const noise = fc
  .array(fc.oneof(fc.nat(255), fc.constantFrom(...MARKS), fc.constantFrom(...MARKS, ...BYTE_ORDER_MARKS)), {
    maxLength: 30,
    size: 'max',
  })
  .map((parts) => parts.flat());

function damaged(streams) {
  const edit = fc.record({ at: fc.nat(), remove: fc.nat(3), insert: noise.map((some) => some.slice(0, 3)) });
  return fc.tuple(streams, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([stream, edits]) => {
    const result = Array.from(stream);
    for (const { at, remove, insert } of edits) result.splice(at % (result.length + 1), remove, ...insert);
    return result;
  });
}

function defineProperties(reader, write, values, readAs) {
  const lists = fc.array(values, { maxLength: 4 });
  const streamOf = (list) => joined(list.map(write));
  const streams = lists.map(streamOf);

  const readsAlike = async (stream, pieces, maxReadBuffer) => {
    const results = await readAll(reader, stream, { maxReadBuffer });
    const inPieces = await readChunks(reader, cut(stream, pieces), { maxReadBuffer });
    expect(withCodes(inPieces)).toEqual(withCodes(results));
    for (const error of results.filter((each) => each instanceof Error)) {
      assert.ok(error instanceof AnyEventError, error);
      assert.match(error.code, /^(EBADMSG|ENOSPC|EPIPE)$/);
      // Core would wrap a reader's own bug as EBADMSG.
      assert.ok(!(error.cause instanceof TypeError || error.cause instanceof RangeError), error.cause);
    }
  };

  test('what is written is read back', () =>
    check(lists, sizes, async (list, pieces) => {
      assert.deepEqual(await readChunks(reader, cut(streamOf(list), pieces)), list.map(readAs));
    }));

  test('the result is the same however the stream is cut, whatever the limit', () =>
    check(streams, sizes, limit, readsAlike));

  test('random and damaged bytes give frames or coded errors, the same however they are cut', () =>
    check(fc.oneof(noise, damaged(streams), damaged(streams)), sizes, limit, readsAlike));
}

/** The properties that every codec has, alone and inside a `sequence`. */
export function describeCodec(name, codec, values, { write = (v) => codec.encode(v), readAs = (v) => v } = {}) {
  describe(name, () => defineProperties(codec, write, values, readAs));

  const pair = sequence(function* () {
    return [yield* codec, yield* line(), yield* codec];
  });
  describe(`${name} in a sequence`, () =>
    defineProperties(
      pair,
      ([first, second]) => joined([write(first), 'between\n', write(second)]),
      fc.tuple(values, values),
      ([first, second]) => [readAs(first), 'between', readAs(second)],
    ));
}
