import { cbor, structured, Tagged } from '@anyevent/cbor';
import fc from 'fast-check';
import { describeCodec } from '../../../test/support/codecs.js';

const text = fc.string({ unit: 'binary' });
const key = fc.oneof(text, fc.constantFrom('__proto__', 'constructor', '0'));
const few = { maxLength: 3 };

/** Values made of `leaves`, arrays, objects, and the containers that `more` builds around an inner value. */
function values(leaves, more) {
  const common = [
    fc.constantFrom(null, undefined, true, false, -0, Number.NaN),
    fc.maxSafeInteger(),
    fc.integer(),
    fc.double(),
    text,
    fc.uint8Array(),
    fc.date({ noInvalidDate: true }),
  ];
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(...common, ...leaves),
      fc.array(tie('value'), few),
      fc.array(fc.tuple(key, tie('value')), few).map(Object.fromEntries),
      ...more(tie('value')),
    ),
  })).value;
}

const unsafe = fc.bigInt().filter((value) => !Number.isSafeInteger(Number(value)));

describeCodec(
  'cbor',
  cbor(),
  values([unsafe], (inner) => [
    fc.array(fc.tuple(fc.integer(), inner), { ...few, minLength: 1 }).map((entries) => new Map(entries)),
  ]),
);

const byteKey = fc.oneof(fc.uint8Array(few), fc.constantFrom(Uint8Array.of(97), Uint8Array.of(255)));
const byteKeyed = (inner) =>
  fc.uniqueArray(fc.tuple(byteKey, inner), { ...few, minLength: 1, selector: ([bytes]) => bytes.join() });

describeCodec(
  'cbor with byteKeys',
  cbor({ byteKeys: 'bytes' }),
  values([], (inner) => [fc.tuple(key, byteKeyed(inner)).map(([name, entries]) => new Map([[name, 1], ...entries]))]),
);

describeCodec(
  'structured',
  structured(),
  values([fc.bigInt(), fc.int16Array(few), fc.float64Array(few), fc.bigUint64Array(few)], (inner) => [
    fc.array(fc.tuple(inner, inner), few).map((entries) => new Map(entries)),
    fc.array(inner, few).map((members) => new Set(members)),
    inner.map((value) => [value, value]),
    inner.map((value) => Object.assign([value], { named: value })),
    inner.map((value) => new Tagged(99, value)),
  ]),
);
