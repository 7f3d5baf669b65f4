// Sockets that connect read into memory that they share, and read buffers share more. None of that may show.
import net from 'node:net';
import { all, chunk, condvar, Handle, io, line, tcpConnect } from '@anyevent/core';
import { expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { listen, text } from '../../../../../test/support/peers.ts';
import { open, turns } from './kit.ts';

/** A server that writes each client's own first byte back, as lines, in pieces that cut the lines anywhere. */
async function chatter(lineCount, pieceSize) {
  const server = net.createServer({ noDelay: true }, (socket) =>
    socket.once('data', async (letter) => {
      const whole = linesOf(text(letter), lineCount).join('\n').concat('\n');
      for (let at = 0; at < whole.length; at += pieceSize) {
        socket.write(whole.slice(at, at + pieceSize));
        await new Promise(setImmediate);
      }
      socket.end();
    }),
  );
  return { host: '127.0.0.1', port: await listen(server) };
}

const linesOf = (letter, count) => Array.from({ length: count }, (_, index) => letter.repeat(index % 90) + index);

for (const [lineCount, pieceSize] of [
  [60, 13],
  [6000, 40_001],
]) {
  test(`what is kept from connections that take turns stays whole, in pieces of ${pieceSize}`, async () => {
    const connect = await chatter(lineCount, pieceSize);
    const start = (letter) => {
      const handle = new Handle({ connect });
      handle.pushWrite(letter);
      return handle;
    };
    const kept = { a: [], b: [], c: [], d: [], e: [] };
    const [a, b, c, d] = ['a', 'b', 'c', 'd'].map(start);
    a.readEach(line(), (each) => kept.a.push(`${each}\n`));
    b.onRead = (buffer) => kept.b.push(buffer.take(7));
    // Text and bytes by turns.
    c.readEach(line(), (each) => {
      kept.c.push(`${each}\n`);
      if (kept.c.length % 30 === 0 && c.readBuffer.length > 3) c.pushRead(chunk(3), (bytes) => kept.c.push(bytes));
    });
    const raw = await tcpConnect(connect);
    const rawEnded = condvar();
    raw.write(Buffer.from('e'));
    io(raw, 'r', () => {
      const bytes = raw.read();
      if (bytes !== 'eof') return kept.e.push(bytes);
      raw.close();
      rawEnded.send();
    });
    for await (const each of d.frames(line())) {
      kept.d.push(`${each}\n`);
      if (kept.d.length % 7 === 0) await turns(1);
    }
    await all([a.closed, b.closed, c.closed, d.close(), rawEnded]);
    for (const [letter, pieces] of Object.entries(kept)) {
      expect(pieces.map(text).join('')).toBe(`${linesOf(letter, lineCount).join('\n')}\n`);
    }
  });
}

test('the bytes that a failed handle has left outlast the reading of others', async () => {
  const [failed, other] = [open({ onError() {} }), open()];
  const read = failed.handle.read(line());
  for (const piece of ['le', 'ft']) await turns(failed.send(piece));
  failed.far.close();
  await expect(read).rejects.toMatchObject({ code: 'EPIPE' });
  const next = other.handle.read(line());
  for (const piece of ['ot', 'her\n']) await turns(other.send(piece));
  expect([await next, text(failed.handle.readBuffer.peek())]).toEqual(['other', 'left']);
});
