// The values whose bytes are in bytes.json. Each has a name, under which its bytes are stored.
import { createHash } from 'node:crypto';
import { cbor, structured } from '@anyevent/cbor';
import { json, jsonLines, lengthPrefixed, line, netstring, uint } from '@anyevent/core';

const utf8 = (text) => new TextEncoder().encode(text);
const counting = (length) => Uint8Array.from({ length }, (_, at) => at);
const keyed = (length) => Object.fromEntries(Array.from({ length }, (_, at) => [`k${at}`, at]));

/** Either side of each size at which the head of a CBOR item grows. */
const SIZES = [0, 23, 24, 255, 256, 65_535, 65_536];
const INTEGERS = [...SIZES, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 53 - 2];
const BIGINTS = [2n ** 53n, 2n ** 64n - 2n, 2n ** 64n - 1n, 2n ** 64n, 10n ** 40n].flatMap((n) => [n, -1n - n]);
const TYPED = [Int8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array];

/** Without a stack, and with its properties in an order that does not depend on the engine. */
function error(Type, hidden, enumerable = {}) {
  const made = new Type([]);
  for (const key of Object.getOwnPropertyNames(made)) delete made[key];
  for (const [key, value] of Object.entries(hidden)) {
    Object.defineProperty(made, key, { value, writable: true, configurable: true });
  }
  return Object.assign(made, enumerable);
}

function cycles() {
  const value = { list: [], map: new Map(), set: new Set() };
  value.list.push(value, value.list, -0);
  value.map.set(value.map, value.set);
  value.set.add(value.set);
  return value;
}

const twice = (parts) => [parts, [...parts]];

const ANY_CBOR = {
  'simple values': [false, true, null, undefined],
  integers: INTEGERS,
  'negative integers': INTEGERS.map((n) => -1 - n),
  floats: [0.5, -0, Number.NaN, Infinity, -Infinity, 2 ** 53, -(2 ** 53), 1e300, Number.MIN_VALUE, 2 ** 32 + 0.5],
  'large bigints': BIGINTS,
  text: ['\ufeffaé€😀\0', 'é'.repeat(12), '€'.repeat(86)],
  'text of each size': SIZES.map((size) => 'a'.repeat(size)),
  'wide text of each size': SIZES.map((size) => '€'.repeat(size)),
  'bytes of each size': SIZES.map(counting),
  'arrays of each size': SIZES.map((size) => Array(size).fill(1)),
  'objects of each size': SIZES.map(keyed),
  'keys in their order': JSON.parse('{"b":1,"a":{},"1":2,"__proto__":3}'),
  dates: [0, -1, 1_700_000_000_123, -2_208_988_800_000, -5e12, 8.64e15].map((ms) => new Date(ms)),
  'a Map': new Map().set('a', 1).set(2, 'b').set(null, 3).set([4], {}),
  'a Set': new Set([1, 'a', [2]]),
  'typed arrays': [...TYPED, Float64Array].map((Type) => Type.of(1, -2)),
  'arrays of bigints': [BigInt64Array.of(-1n), BigUint64Array.of(2n ** 63n)],
};

const ONLY_STRUCTURED = {
  'small bigints': [0n, -1n, 255n, -257n],
  'an invalid Date': new Date(Number.NaN),
  buffers: [counting(2).buffer, new DataView(counting(3).buffer)],
  'boxed primitives': [Object(1), Object('a'), Object(false), Object(2n)],
  RegExps: [/a+\/(?<b>é)/giu, /(?:)/],
  holes: Object.assign(new Array(4), { 0: 1, 2: undefined }),
  'keys of bytes': new Map().set(utf8('a'), 1).set(utf8('a'), 2).set('a', 3).set(Uint8Array.of(255), 4),
  errors: error(RangeError, { message: 'm', cause: error(AggregateError, { errors: [1] }) }, { code: 'E' }),
  cycles: cycles(),
  'shared parts': twice([new Date(5), counting(1), {}, [], /a/, new Map(), Object(1), Float32Array.of(1)]),
  'many shared parts': twice(Array.from({ length: 300 }, () => ({}))),
};

const JSON_VALUES = {
  'an object': { a: [1, -2.5, null, true], é: 'x\n"😀' },
  'a number': 1e21,
  'a literal': null,
  'a lone surrogate': '\ud800',
};

/** Each is `{ name, codec, value, readAs }`: `readAs` is what comes back. */
export const SAMPLES = [];

function add(format, codec, values, convert = (value) => value) {
  for (const [name, value] of Object.entries(values)) {
    SAMPLES.push({ name: `${format}: ${name}`, codec, value, readAs: convert(value) });
  }
}

add('line', line(), { text: 'aé\r😀', empty: '' });
for (const eol of ['\r\n', '\0', /\r?\n/, /\r\n/])
  add(`line, ${JSON.stringify(`${eol}`)}`, line({ eol }), { text: 'aé' });
add('json', json(), JSON_VALUES);
add('jsonLines', jsonLines(), JSON_VALUES);
add('netstring', netstring(), { empty: '', text: 'é,😀' }, utf8);
add('netstring', netstring(), { bytes: counting(12) });

const BITS = { u8: 8, u16be: 16, u16le: 16, u32be: 32, u32le: 32, u64be: 53, u64le: 53, ber: 53, varint: 53 };
for (const [format, bits] of Object.entries(BITS)) {
  add(`uint, ${format}`, uint(format), { 0: 0, 128: 128, large: 2 ** bits - 2 });
  add(`lengthPrefixed, ${format}`, lengthPrefixed(format), { empty: '', text: 'é' }, utf8);
  add(`lengthPrefixed, ${format}`, lengthPrefixed(format), { bytes: counting(200) });
}

add('cbor', cbor(), ANY_CBOR);
add('cbor', cbor(), { 'small bigints': [0n, -1n, 2n ** 32n, -(2n ** 32n) - 1n] }, (list) => list.map(Number));
add('cbor', cbor(), { 'a Map of strings': new Map([['a', 1]]) }, Object.fromEntries);
add('cbor', cbor(), { 'an ArrayBuffer': counting(2).buffer }, (buffer) => new Uint8Array(buffer));
add('cbor', cbor(), { 'an array with a name': Object.assign([1], { total: 2 }) }, (array) => [...array]);
add('structured', structured(), { ...ANY_CBOR, ...ONLY_STRUCTURED });

/** How bytes are stored: in hexadecimal, or as a digest if they are many. */
export function storedForm(written) {
  const bytes = Buffer.from(written);
  if (bytes.length <= 400) return bytes.toString('hex');
  return `${bytes.length} bytes, SHA-256 ${createHash('sha256').update(bytes).digest('hex')}`;
}
