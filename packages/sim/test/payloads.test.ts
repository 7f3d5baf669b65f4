import { condvar, Handle, rest, sleep, tcpServer } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';

/** Writes each piece by itself to a server that reads late. Gives all that the server got. */
async function sendAll(sim, pieces) {
  const received = condvar();
  sim.host('sink', () =>
    tcpServer({ host: '0.0.0.0', port: 9 }, async (stream) => {
      await sleep(10_000);
      received.send(Buffer.from(await new Handle({ stream }).read(rest())).toString());
    }),
  );
  await sleep(1);
  const client = new Handle({ connect: 'sink:9' });
  for (const piece of pieces) {
    client.pushWrite(piece);
    await sleep(20);
  }
  client.pushShutdown();
  return received;
}

test('text travels as its bytes would, also where the window fills up', async () => {
  const texts = ['short', 'grüß', 'y'.repeat(64), 'z'.repeat(65), 'x'.repeat(256 * 1024 - 150), 'past the window'];
  const run = (pieces) => simulate({ seed: 3 }, async (sim) => [await sendAll(sim, pieces), [...sim.trace]]);
  const [text, trace] = await run(texts);
  expect(text).toBe(texts.join(''));
  expect(trace).toEqual((await run(texts.map((each) => Buffer.from(each))))[1]);
});

test('a failure shows the real bytes of the last payloads, however many came before', async () => {
  const pieces = Array.from({ length: 200 }, (_, count) => `piece ${count}\0\n`);
  const run = simulate({ fragment: false }, async (sim) => {
    await sendAll(sim, pieces);
    throw new Error('on purpose');
  });
  await expect(run).rejects.toThrow(/ piece 198\\x00\\n\n.* piece 199\\x00\\n\n/);
});
