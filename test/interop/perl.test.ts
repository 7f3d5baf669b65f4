import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { cbor } from '@anyevent/cbor';
import { Handle, json, lengthPrefixed, line, netstring } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { certificate } from '../support/certificate.js';
import { bytes } from '../support/frames.js';
import { start } from '../support/program.js';
import { acceptOne, onEachBackend, pemFile } from './support.js';

const perlScript = (name, port, args) => start('perl', [`test/interop/perl/${name}`, String(port), ...args]);

/** The two ways to get a connection with a Perl script. */
const ROLES = {
  async client(name, args) {
    const perl = perlScript(name, 0, args);
    const [, port] = await perl.printed(/^port (\d+)\n/);
    return { perl, handle: new Handle({ connect: `127.0.0.1:${port}` }) };
  },
  async server(name, args) {
    const { port, accepted } = await acceptOne();
    return { perl: perlScript(name, port, args), handle: await accepted };
  },
};

const asPerlString = (data) => Buffer.from(data).toString('latin1');
const patterned = (length) => Uint8Array.from({ length }, (_, at) => at % 256);
const STRINGS_FROM_PERL = ['from Perl', '', 'café', 'x'.repeat(200)];

const byteFormat = (name, codec, args, longest) => ({
  name,
  codec,
  args,
  theirs: STRINGS_FROM_PERL.map((text) => bytes(text)),
  ours: [0, 1, 127, 128, 255, 256, 16_383, 16_384, 65_535, 65_536, 300_000].filter((n) => n <= longest).map(patterned),
  seenAs: asPerlString,
});

const prefixed = (format, template, longest = Number.POSITIVE_INFINITY) =>
  byteFormat(`${format} as ${template}`, () => lengthPrefixed(format), ['packstring', template], longest);

const record = { name: 'café ☃', list: [1, -2, 0.5, null, true] };
const documents = [{ 'ключ ☃': ['😀', { deep: [[], {}] }], quote: '"}\\' }, [false, 1e21, 2 ** 40, -(2 ** 40), 0.1]];

// `varint` is missing because Perl's `pack` has no LEB128.
const FORMATS = [
  {
    name: 'line',
    codec: line,
    args: ['line'],
    theirs: STRINGS_FROM_PERL,
    ours: ['one', '', 'snow ☃', 'bare\rreturn', 'y'.repeat(100_000)],
    seenAs: asPerlString,
  },
  byteFormat('netstring', netstring, ['netstring'], Number.POSITIVE_INFINITY),
  prefixed('u8', 'C', 255),
  prefixed('u16be', 'n', 65_535),
  prefixed('u16le', 'v', 65_535),
  prefixed('u32be', 'N'),
  prefixed('u32le', 'V'),
  prefixed('u64be', 'Q>'),
  prefixed('u64le', 'Q<'),
  prefixed('ber', 'w'),
  { name: 'json', codec: json, args: ['json'], theirs: [record, [], ['}"]']], ours: documents, seenAs: (v) => v },
  {
    name: 'cbor',
    codec: cbor,
    args: ['cbor'],
    theirs: [{ ...record, bytes: Uint8Array.of(0, 255) }, 0, 2 ** 32, 2n ** 64n - 1n],
    ours: [...documents, 0, '', null, 'z'.repeat(100_000), patterned(300)],
    seenAs: (value) => (value instanceof Uint8Array ? asPerlString(value) : value),
  },
];

async function expectCleanExit(perl) {
  const { code, stdout, stderr } = await perl.done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

onEachBackend((test) => {
  describe.each(Object.keys(ROLES))("as the %s of Perl's AnyEvent::Handle", (role) => {
    for (const { name, codec, args, theirs, ours, seenAs } of FORMATS) {
      test(`${name} goes both ways`, async () => {
        const { perl, handle } = await ROLES[role]('frames.pl', args);
        for (const value of ours) handle.pushWrite(codec(), value);
        for (const value of [...theirs, ...ours]) assert.deepEqual(await handle.read(codec()), value);
        await handle.close();

        const reports = (await expectCleanExit(perl)).replace(/^port \d+\n/, '').trimEnd();
        expect(reports.split('\n').map((report) => JSON.parse(report))).toEqual(ours.map(seenAs));
      });
    }

    test('STARTTLS checks both certificates, and stopTls returns to plain text', async () => {
      const ca = certificate(['Test CA']);
      const [ours, theirs] = [1, 2].map(() => certificate(['localhost'], { issuer: ca }));
      const { perl, handle } = await ROLES[role]('starttls.pl', [pemFile(theirs), pemFile({ cert: ca.cert })]);
      const ask = (text) => {
        handle.pushWrite(line(), text);
        return handle.read(line());
      };

      if (role === 'client') expect(await ask('STARTTLS')).toBe('GO');
      else {
        expect(await handle.read(line())).toBe('STARTTLS');
        handle.pushWrite('GO\n');
      }
      const options = { ca: ca.cert, cert: ours.cert, key: ours.key, verify: true };
      const info = await (role === 'client'
        ? handle.startTls('connect', { ...options, peerName: 'localhost' })
        : handle.startTls('accept', options));
      expect(info.peerCertificate).toEqual(bytes(new X509Certificate(theirs.cert).raw));
      const long = 's'.repeat(200_000);
      expect(await ask(long)).toBe(`${info.protocol} ${long}`);

      handle.onStopTls = () => {};
      expect(await ask('STOPTLS')).toBe(`${info.protocol} STOPTLS`);
      await handle.stopTls();
      expect(await handle.read(line())).toBe('stopped');
      expect(await ask('open')).toBe('plain open');
      await handle.close();
      await expectCleanExit(perl);
    });
  });
});
