import { chunk, int, json, jsonLines, lengthPrefixed, line, netstring, regex, uint, until } from '@anyevent/core';
import fc from 'fast-check';
import { describeCodec } from '../../../../../test/support/codecs.js';
import { bytes, joined } from '../../../../../test/support/frames.js';

const anyText = fc.string({
  unit: fc.oneof(fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }), fc.constantFrom(...'a \r\n\0-\u0a0d')),
});
/** At the start of a stream, U+FEFF is a byte-order mark. */
const text = anyText.filter((value) => !value.startsWith('\ufeff'));
const oneLine = text.map((value) => value.replace(/\n/g, '').replace(/\r+$/, ''));
const payload = fc.uint8Array({ maxLength: 200, size: 'medium' });

describeCodec('line', line(), oneLine);
describeCodec('line with CRLF and partial', line({ partial: true }), oneLine, { write: (value) => `${value}\r\n` });
describeCodec('line with a RegExp', line({ eol: /\r?\n/ }), oneLine);
for (const eol of ['\0', '-=-', '¶']) {
  describeCodec(
    `line with ${JSON.stringify(eol)}`,
    line({ eol }),
    text.filter((value) => (value + eol).indexOf(eol) === value.length),
  );
}

const utf16le = (value) => Buffer.from(`${value}\r\n`, 'utf16le');
describeCodec('line in UTF-16LE', line({ encoding: 'utf-16le' }), oneLine, { write: utf16le });
describeCodec('line in UTF-16BE', line({ encoding: 'utf-16be' }), oneLine, {
  write: (value) => utf16le(value).swap16(),
});
describeCodec('line in Latin-1', line({ encoding: 'latin1' }), fc.string({ unit: fc.constantFrom(...'a éÿþ') }), {
  write: (value) => Buffer.from(`${value}\n`, 'latin1'),
});

const WIDTHS = { u8: 8, u16be: 16, u16le: 16, u32be: 32, u32le: 32, u64be: 53, u64le: 53, ber: 53, varint: 53 };
for (const [format, bits] of Object.entries(WIDTHS)) {
  const integer = fc.integer({ min: 1, max: bits }).chain((some) => fc.integer({ min: 0, max: 2 ** some - 1 }));
  describeCodec(`uint ${format}`, uint(format), integer);
  describeCodec(`lengthPrefixed ${format}`, lengthPrefixed(format), payload);
}
for (const format of ['u16be', 'varint']) {
  describeCodec(`lengthPrefixed ${format}, counting itself`, lengthPrefixed(format, { includesPrefix: true }), payload);
}
describeCodec('int i16le', int('i16le'), fc.integer({ min: -32_768, max: 32_767 }));
describeCodec('int i64be', int('i64be'), fc.maxSafeInteger());

describeCodec('netstring', netstring(), fc.oneof(payload, anyText), { readAs: bytes });
describeCodec('chunk', chunk(3), fc.uint8Array({ minLength: 3, maxLength: 3 }), { write: bytes });
describeCodec('until', until('aab'), fc.stringMatching(/^[ac]*$/).map(bytes), {
  write: (value) => joined([value, 'aab']),
});

const word = regex(/;/, { skip: /^[^;]+/ });
const wordText = {
  *[Symbol.iterator]() {
    return (yield* word).text;
  },
};
describeCodec('regex', wordText, fc.stringMatching(/^[a-z]*;$/), { write: bytes });

const jsonValue = fc
  .jsonValue({ maxDepth: 3, stringUnit: fc.constantFrom(...'a"\\{}[] \né😀') })
  .map((value) => JSON.parse(JSON.stringify(value)));
const indented = json({ parse: JSON.parse, stringify: (value) => JSON.stringify(value, null, 1) });
describeCodec('json', json(), jsonValue);
describeCodec('json with white space', json(), jsonValue, { write: (value) => ` \r\n${indented.encode(value)}` });
describeCodec('jsonLines', jsonLines(), jsonValue);
describeCodec('jsonLines with blank lines', jsonLines(), jsonValue, {
  write: (value) => `\r\n \n${JSON.stringify(value)}\r\n`,
});
