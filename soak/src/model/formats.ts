import * as ae from '@anyevent/core';

/** A way to frame text. A reader may give the text as bytes. */
export interface Format {
  name: string;
  reader: ae.Reader<string | ae.Bytes>;
  writer: ae.Writer<string>;
}

const u32 = ae.uint('u32be');
const prefixed = ae.lengthPrefixed('u32be');

function codec(name: string, both: ae.Codec<string | ae.Bytes, string>): Format {
  return { name, reader: both, writer: both };
}

export const FORMATS: readonly Format[] = [
  codec('line', ae.line()),
  codec('line with a long end', ae.line({ eol: '\r\n.\r\n' })),
  codec('netstring', ae.netstring()),
  codec('u32be', prefixed),
  codec('varint', ae.lengthPrefixed('varint')),
  codec('json', ae.json<string>()),
  codec('jsonLines', ae.jsonLines<string>()),
  { name: 'until', reader: ae.until('<<>'), writer: { encode: (text) => `${text}<<>` } },
  {
    name: 'sequence',
    reader: ae.sequence(function* () {
      return yield* ae.chunk(yield* u32);
    }),
    writer: prefixed,
  },
  {
    name: 'a reader that takes before it knows',
    reader: ae.reader((buffer) => {
      if (buffer.length < 4) return undefined;
      const size = Buffer.from(buffer.take(4)).readUInt32BE();
      return buffer.length < size ? undefined : buffer.take(size);
    }),
    writer: prefixed,
  },
];

export function textOf(frame: string | ae.Bytes): string {
  return typeof frame === 'string' ? frame : Buffer.from(frame).toString();
}

/** The text of frame number `index`, with characters of every UTF-8 length, and some that JSON escapes. */
export function frameText(index: number, size: number): string {
  const varied = Math.min(size, 40);
  return `${index}:${'aé"€\\😀<b'.repeat(varied / 8)}${String.fromCharCode(97 + (index % 26)).repeat(size - varied)}`;
}
