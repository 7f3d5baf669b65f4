import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { CHAT, startChat } from '../../test/support/chat.ts';
import { start } from '../../test/support/program.ts';
import { uwsMissing } from '../../test/support/uws.ts';
import { dial, eventually } from '../../test/support/websockets.ts';

for (const backend of ['node', 'uws', 'pure']) {
  describe.skipIf(backend === 'uws' && uwsMissing)(`the chat room on ${backend}`, () => {
    test('joins TCP and WebSocket clients, and says goodbye on SIGTERM', async () => {
      const chat = await startChat(backend);
      const terminal = await chat.terminal();
      const browser = await dial(chat.url, { origin: new URL(chat.page).origin });
      await terminal.hears('* guest2 joined\n');
      terminal.write('/name ada\r\nhello\r\n');
      await eventually(() => expect(String(browser.bytes())).toContain('* guest1 is now ada\nada: hello\n'));
      browser.send('grüß dich\n');
      await terminal.hears('guest2: grüß dich\n');

      const [result, status] = await Promise.all([chat.stop('SIGTERM'), browser.closed, once(terminal, 'end')]);
      expect([result.code, result.stderr, status]).toEqual([0, '', 1000]);
      for (const heard of [terminal.heard, String(browser.bytes())]) expect(heard).toMatch(/shutting down\.\n$/);
    });

    test('drops the clients that do not read, and keeps the one that does', async () => {
      const chat = await startChat(backend);
      const talker = await chat.terminal();
      (await chat.terminal()).pause();
      (await dial(chat.url)).pause();
      const dropped = () => ['guest2', 'guest3'].every((name) => talker.heard.includes(`${name} was dropped (ENOSPC)`));
      for (let round = 0; round < 400 && !dropped(); round++) {
        talker.write(`${`${'x'.repeat(4000)}\n`.repeat(64)}round ${round}.\n`);
        await talker.hears(`round ${round}.`);
      }
      expect(dropped()).toBe(true);
      expect((await chat.stop('SIGTERM')).code).toBe(0);
    });
  });
}

test('bad input harms nobody but its sender', async () => {
  const chat = await startChat('node');
  const [listener, sender, leaver] = [await chat.terminal(), await chat.terminal(), await chat.terminal()];
  sender.write(Buffer.from('caf\xe9\n/name guest1\n/name a b\n\x1b[2Jplain\n', 'latin1'));
  await listener.hears('guest2: [2Jplain\n');
  for (const notice of ['not UTF-8', 'guest1 is taken', 'A name is']) await sender.hears(notice);
  sender.write('x'.repeat(5000));
  await listener.hears('* guest2 was dropped (ENOSPC)\n');
  leaver.end('no line end');
  await listener.hears('guest3: no line end\n* guest3 left\n');
  await expect(dial(chat.url, { origin: 'http://other.test' })).rejects.toThrow(/403/);
  expect((await fetch(`${chat.page}secret`)).status).toBe(404);
});

test('a port that is in use ends it with one line', async () => {
  const { port } = await startChat('node');
  const { done } = start(process.execPath, [CHAT, '--http', port]);
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringMatching(/^chat: .*EADDRINUSE.*\n$/) });
});
