// What a failure's message and the data of its page contain.
import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { describe, expect, test } from 'vitest';
import { ask, connect, echo, failureOf, ignore } from '../faults/support.js';

const modelOf = (sim) => JSON.parse(/<script id="model".*?>(.*)<\/script>/.exec(sim.toHtml())[1]);
const messagesOf = (sim) => modelOf(sim).rows.filter(([, kind]) => kind === 'data');

async function messageOf(options, scenario) {
  const run = simulate({ latency: 1, ...options }, async (sim) => {
    await scenario(sim);
    throw new Error('on purpose');
  });
  return (await failureOf(run)).message;
}

test.each([{ stack: null }, { message: undefined }, { message: null }])(
  'an error with %o is reported',
  async (fields) => {
    const thrown = Object.assign(new Error('on purpose'), fields);
    expect(await failureOf(simulate({ seed: 4 }, () => Promise.reject(thrown)))).toBe(thrown);
    expect(thrown.message).toContain('with seed 4');
  },
);

/** Plays a conversation, in which '>' marks the client's writes and '<' the server's. Returns the page's texts. */
function textsOf(writes, seed) {
  return simulate({ seed, latency: [1, 3] }, async (sim) => {
    const accepted = ae.condvar();
    sim.host('server', () => ae.tcpServer({ host: '0.0.0.0', port: 7 }, (stream) => accepted.send(stream)));
    const ends = { '>': await ae.tcpConnect('server:7'), '<': await accepted };
    for (const write of writes) {
      ends[write[0]].write(Buffer.from(write.slice(1), 'latin1'));
      await ae.sleep(20);
    }
    return messagesOf(sim).map((row) => row[5]);
  });
}

const int32 = (value) => String.fromCharCode(...[24, 16, 8, 0].map((shift) => (value >> shift) & 255));
const frame = (type, body = '') => type + int32(body.length + 4) + body;
const values = (...list) =>
  `\0${String.fromCharCode(list.length)}${list.map((each) => (each === null ? int32(-1) : int32(each.length) + each)).join('')}`;
const bind = (statement, ...list) =>
  frame('B', `\0${statement}\0\0\0${values(...list)}\0\0`) + frame('E', `\0${int32(0)}`);
const READY = frame('Z', 'I');

const CONVERSATIONS = {
  HTTP: [
    ['>POST /orders HTTP/1.1\r\ncontent-length: 8\r\n\r\n', '>{"\xc3\xa9":1}', 'POST /orders  {"é":1}'],
    [
      '<HTTP/1.1 201 Created\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n',
      '<1\r\nc\r\n0\r\n\r\n',
      '201 Created  abc',
    ],
    ['>GET /a HTTP/1.1\r\n\r\n', 'GET /a'],
    ['>GET /b HTTP/1.1\r\n\r\n', 'GET /b'],
    ['<HTTP/1.1 200 OK\r\ncontent-encoding: gzip\r\n\r\n\x1f\x8b', '200 OK  (gzip)'],
    ['<HTTP/1.1 101 Switching Protocols\r\n\r\n', '101 Switching Protocols'],
    ['<\x81\x02hi', '\\x81\\x02hi'],
  ],
  Redis: [
    ['>*3\r\n$3\r\nset\r\n$8\r\nlock:mug\r\n', '>$3\r\na b\r\n', 'SET lock:mug "a b"'],
    ['<+OK\r\n', 'OK'],
    ['>*1\r\n$5\r\nMULTI\r\n*1\r\n$4\r\nEXEC\r\n', 'MULTI; EXEC'],
    ['<*3\r\n:1\r\n$-1\r\n%1\r\n+k\r\n$1\r\nv\r\n-ERR no\r\n', '[1, (nil), [k, "v"]]; (error) ERR no'],
    ['<not RESP\r\n', 'not RESP\\r\\n'],
  ],
  PostgreSQL: [
    [`>${int32(8)}${int32(80877103)}`, 'encryption request'],
    ['<N', 'no encryption'],
    [`>${int32(18)}${int32(196608)}user\0ann\0\0`, 'startup user=ann'],
    [`<${frame('R', int32(0))}`, `<${READY}`, 'authenticated'],
    [`>${frame('Q', 'SELECT *\n  FROM products\0')}`, 'SELECT * FROM products'],
    [
      `<${frame('T', '\0\0')}${frame('D', values('mug', null))}${frame('C', 'SELECT 1\0')}${READY}`,
      'SELECT 1: (mug, NULL)',
    ],
    [
      `>${frame('P', 'sell\0UPDATE products SET n = $1\0\0\0')}`,
      `>${bind('sell', '4')}`,
      `>${frame('S')}`,
      'UPDATE products SET n = $1  [4]',
    ],
    [`<${frame('E', 'SERROR\0C40001\0Mcould not serialize\0\0')}${READY}`, 'ERROR 40001: could not serialize'],
    [`>${bind('sell', '3')}${frame('S')}`, 'UPDATE products SET n = $1  [3]'],
    ['<the rest of a long value', 'the rest of a long value'],
  ],
  'an unknown protocol': [
    ['>one write\0', 'one write\\x00'],
    ['>another', 'another'],
  ],
};

describe.each(Object.entries(CONVERSATIONS))('messages of %s', (_, messages) => {
  const writes = messages.flatMap((message) => message.slice(0, -1));

  test('are joined and summarised, however they are fragmented', async () => {
    for (let seed = 1; seed <= 5; seed++)
      expect(await textsOf(writes, seed)).toEqual(messages.map((each) => each.at(-1)));
  });

  test('that are corrupt or cut short still become printable lines', async () => {
    for (let seed = 1; seed <= 30; seed++) {
      const damage = (write) => {
        const at = 1 + ((seed * 7) % (write.length - 1));
        return write.slice(0, at) + String.fromCharCode((seed * 37) % 256) + (seed % 2 ? write.slice(at + 1) : '');
      };
      const texts = await textsOf([writes[0], ...writes.slice(1).map(damage)], seed);
      expect(texts.length).toBeGreaterThan(0);
      expect(texts.join('')).not.toMatch(/\p{Cc}/u);
    }
  });
});

describe("a failure's message", () => {
  const polling = (count) => async (sim) => {
    for (const name of ['db', 'other']) sim.host(name, echo);
    const [db, other] = [await connect('db'), await connect('other')];
    for (let poll = 0; poll < count; poll++) {
      ae.timer(poll * 100, () => {
        db.pushWrite(`db ${poll}.\n`);
        for (let each = 0; each < 4; each++) other.pushWrite(`other ${poll}.\n`);
      });
    }
    await ae.sleep(count * 100);
  };

  test("shows the events of a fault's machines around its start and its end, and the last events", async () => {
    const faults = [{ at: 1050, kind: 'slow', machines: ['main', 'db'], duration: 2000, latency: 1 }];
    const message = await messageOf({ faults }, polling(60));
    expect(message).toMatch(
      /db 10\..*\n> +1050 ms {2}main -> db: slow .*db 11\..*other events.*db 30\..*fast again.*db 31\..*other 59\./s,
    );
    expect(message).not.toMatch(/other 10\.|db 20\.|db 45\./);
  });

  test('shows a single event between two groups of events instead of counting it', async () => {
    const faults = [{ at: 1, kind: 'cut', machines: ['main', 'db'], duration: 0 }];
    const notes = (count) => async (sim) => {
      sim.host('db', echo);
      await ae.sleep(2);
      for (let note = 1; note <= count; note++) sim.note(`step ${note}`);
    };
    expect((await messageOf({ faults }, notes(19))).match(/"step \d+"/g)).toHaveLength(19);
    expect(await messageOf({ faults }, notes(20))).toMatch(/"step 6"\n +… {2}2 other events\n.*"step 9"/);
  });

  test('stays short for a run with many faults', async () => {
    const faults = Array.from({ length: 50 }, (_, index) => ({
      at: 50 + 1000 * index,
      kind: 'pause',
      machines: ['db'],
      duration: 1,
    }));
    const message = await messageOf({ faults }, polling(500));
    expect(message).toContain('8 of its 50 faults');
    expect(message.split('\n').length).toBeLessThan(150);
  });

  test.each(['skew', 'powerLoss', 'diskFull', 'crash', 'redeploy'])('marks a %s fault once', async (kind) => {
    const faults = [{ at: 50, kind, machines: ['db'], duration: 10, ...(kind === 'skew' && { offset: 5 }) }];
    expect((await messageOf({ faults }, polling(1))).match(/^>/gm)).toEqual(['>']);
  });

  test('says when only a part of a write has arrived', async () => {
    const message = await messageOf({ latency: [1, 50], seed: 2 }, async (sim) => {
      sim.host('db', echo);
      (await connect('db')).pushWrite('x'.repeat(1000));
      while (!sim.trace.some(({ kind }) => kind === 'data')) await ae.sleep(0.01);
    });
    expect(message).toMatch(/data, only \d+ of 1000 bytes/);
  });

  test.each([true, false])('counts the parts of a write if there are several, with fragment: %s', async (fragment) => {
    const message = await messageOf({ fragment, seed: 2 }, async (sim) => {
      sim.host('db', echo);
      await ask(await connect('db'), 'x'.repeat(21));
    });
    expect(message).toMatch(fragment ? /data, 22 bytes in [2-9] parts {2}x/ : /data, 22 bytes {2}x/);
  });

  test('says "uncaught" and "pending" with the machine, and only when they are true', async () => {
    const withMain = (main, then = ignore) =>
      messageOf({}, async (sim) => {
        sim.host('api', main);
        await ae.sleep(100);
        then(sim);
      });
    const never = () => new Promise(ignore);
    expect(await withMain(ignore)).not.toMatch(/uncaught|pending/);
    expect(await withMain(never, (sim) => sim.crash('api'))).not.toMatch(/uncaught|pending/);
    expect(await withMain(never)).toMatch(/^(?!.*uncaught).*main function of api is still pending/s);
    expect(await withMain(() => ae.timer(5, () => expect.unreachable()))).toMatch(/^(?!.*pending).*uncaught on api/s);
  });
});

test('a long run keeps the payloads at its start, around a fault and at its end, and its page says what it dropped', async () => {
  const faults = [{ at: 4001, kind: 'pause', machines: ['echo'], duration: 1 }];
  const sim = await simulate({ latency: 1, fragment: false, faults }, async (sim) => {
    sim.host('echo', echo);
    const handle = await connect('echo');
    for (let count = 0; count < 5000; count++) await ask(handle, `${'x'.repeat(4000)} end ${count}.`);
    return sim;
  });
  const page = sim.toHtml();
  expect([0, 1000, 1995, 2005, 3000, 4999].filter((count) => page.includes(` end ${count}.`))).toEqual([
    0, 1995, 2005, 4999,
  ]);
  expect(page).toMatch(/The payloads of \d+ packets were dropped/);
  expect(page.length).toBeLessThan(13_000_000);
});
