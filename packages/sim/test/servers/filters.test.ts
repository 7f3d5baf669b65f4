import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loginFilter } from '../../dist/servers/postgres/protocol.js';
import { infoFilters } from '../../dist/servers/redis/info.js';

/** Checks that a filter gives `expected`, however `input` is cut. Both are latin1 text. */
function expectOutput(createFilter, input, expected) {
  const property = fc.property(fc.uniqueArray(fc.nat(input.length)), (cuts) => {
    const ends = [...cuts.toSorted((a, b) => a - b), input.length];
    const filter = createFilter();
    const chunks = ends.map((end, i) => filter(Buffer.from(input.slice(ends[i - 1] ?? 0, end), 'latin1')));
    expect(Buffer.concat(chunks).toString('latin1')).toBe(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
}

describe("PostgreSQL's login filter", () => {
  const createFilter = () => loginFilter({ users: new Set(['cl\xe9rk', 'shop']), databases: new Set(['shop']) });
  const packet = (body) => `\0\0\0${String.fromCharCode(body.length + 4)}${body}`;
  const startup = (...words) => packet(`\0\x03\0\0${words.join('\0')}\0\0`);
  const tlsRequest = packet('\x04\xd2\x16\x2f');

  test('replaces only an unknown user or database, and passes what comes before and after', () => {
    const later = startup('user', 'data');
    const input = startup('user', 'app', 'options', '', 'database', 'shop');
    const output = startup('user', 'postgres', 'options', '', 'database', 'shop');
    expectOutput(createFilter, tlsRequest + input + later, tlsRequest + output + later);
  });

  test.each([
    ['shop', 'shop'],
    ['cl\xe9rk', 'postgres'],
  ])('gives the user %s the database %s by default', (user, database) => {
    expectOutput(createFilter, startup('user', user), startup('user', user, 'database', database));
  });

  test.each(['GET / HTTP/1.1\r\n\r\n', '\0\0\0\0rest', '\xff\xff\xff\xffrest', packet('\0\x03\0\0user\0unended')])(
    'leaves the malformed %j to the server',
    (input) => expectOutput(createFilter, input, input),
  );
});

describe("Redis's INFO filter", () => {
  const string = (text, type = '$') => `${type}${text.length}\r\n${text}\r\n`;
  const command = (...words) => `*${words.length}\r\n${words.map((word) => string(word)).join('')}`;
  const measured = '# Memory\r\nused_memory:12345\r\nmaxmemory:7\r\n';
  const zeroed = '# Memory\r\nused_memory:0\r\nmaxmemory:7\r\n';
  const after = (request) => () => {
    const filters = infoFilters();
    for (const byte of Buffer.from(request)) expect([...filters.request(Buffer.of(byte))]).toEqual([byte]);
    return filters.reply;
  };

  test.each([command('INFO'), command('info', 'memory'), 'info\r\n'])('rewrites the one reply to %j', (request) => {
    const others = `+OK\r\n$-1\r\n*2\r\n${string('')}${string('\xff\r\n$3\r\n')}`;
    expectOutput(
      after(request),
      others + string(measured) + string(measured),
      others + string(zeroed) + string(measured),
    );
  });

  test("rewrites RESP3's verbatim string", () => {
    expectOutput(after(command('INFO')), string(`txt:${measured}`, '='), string(`txt:${zeroed}`, '='));
  });

  test.each([command('GET', 'info'), command('SET', 'key', command('INFO'))])('changes nothing after %j', (request) => {
    expectOutput(after(request), string(measured), string(measured));
  });
});
