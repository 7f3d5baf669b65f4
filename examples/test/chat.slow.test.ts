import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { startChat } from '../../test/support/chat.ts';
import { example } from '../../test/support/example.ts';
import { uwsMissing } from '../../test/support/uws.ts';
import { dial } from '../../test/support/websockets.ts';

for (const backend of ['node', 'uws', 'pure']) {
  describe.skipIf(backend === 'uws' && uwsMissing)(`the chat room on ${backend}`, () => {
    test('has its page and its text messages on one port, and says goodbye on SIGTERM', async () => {
      const chat = await startChat(backend);
      const get = (path) => fetch(chat.page + path).then(async (response) => [response.status, await response.text()]);
      expect(await get('')).toEqual([200, expect.stringContaining('<title>AnyEvent chat')]);
      expect(await get('health')).toEqual([200, 'ok\n']);
      expect(await get('secret')).toEqual([404, 'Not found\n']);

      const ada = await chat.join('ada');
      const jürgen = await chat.join('jürgen', { origin: new URL(chat.page).origin });
      jürgen.send('grüß dich');
      await ada.hears('grüß dich', 'jürgen');
      jürgen.close();
      await ada.hears('jürgen left');

      const [result, status] = await Promise.all([chat.stop('SIGTERM'), ada.closed]);
      expect([result.code, result.stderr, status]).toEqual([0, '', 1001]);
      expect(result.stdout).not.toContain('had to be cut');
      expect(ada.heard().at(-1)).toEqual({ text: 'The server is shutting down.' });
      expect(ada.messages.filter(({ isBinary }) => isBinary)).toEqual([]);
    });

    test('drops a member who does not read, and keeps the one who does', async () => {
      const chat = await startChat(backend);
      const talker = await chat.join('talker');
      (await chat.join('sleeper')).pause();
      const dropped = () => talker.messages.some(({ data }) => data.includes('sleeper was dropped (ENOSPC)'));
      for (let round = 0; round < 400 && !dropped(); round++) {
        talker.messages.length = 0;
        for (let left = 64; left > 0; left--) talker.send('x'.repeat(4000));
        while (talker.messages.length < 64) await once(talker, 'message');
      }
      expect(dropped()).toBe(true);
      expect((await chat.stop('SIGTERM')).code).toBe(0);
    });

    test('lets bad input harm nobody but its sender', async () => {
      const chat = await startChat(backend);
      const listener = await chat.join('ada');
      for (const name of ['', 'a%20b', 'x'.repeat(21)]) await expect(dial(chat.url + name)).rejects.toThrow(/400/);
      await expect(dial(`${chat.url}eve`, { origin: 'http://other.test' })).rejects.toThrow(/403/);
      expect(await (await dial(`${chat.url}ada`)).closed).toBe(4000);

      const [wordy, binary] = [await chat.join('wordy'), await chat.join('binary')];
      wordy.send('x'.repeat(5000));
      binary.send(Buffer.from('bytes'));
      expect([await wordy.closed, await binary.closed]).toEqual([1009, 1003]);
      listener.send('still here');
      await listener.hears('still here', 'ada');
      expect(listener.heard().filter(({ from }) => from)).toHaveLength(1);
    });
  });
}

test('a port that is in use ends it with one line', async () => {
  const { port } = await startChat('node');
  const { done } = example('chat', ['--http', port]);
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringMatching(/^.*EADDRINUSE.*\n$/) });
});
