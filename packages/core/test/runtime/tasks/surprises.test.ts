// Mistakes and habits that would otherwise go unnoticed, or be warned of for no reason.
import { coroutine, Handle, line, setStrict, sleep, tcpServer } from '@anyevent/core';
import { expect, onTestFinished, test } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.ts';
import { captureLog } from '../../../../../test/support/log.ts';
import { program } from '../../../../../test/support/program.ts';

testOnNode('a coroutine that returns a Future is warned of in strict mode only', async () => {
  const log = captureLog();
  function* forgetful() {
    yield* sleep(0);
    return sleep(0);
  }
  await coroutine(forgetful);
  expect(log).toEqual([]);
  setStrict(true);
  onTestFinished(() => setStrict(false));
  await coroutine(forgetful);
  expect(log).toEqual([expect.stringMatching(/^warn: the coroutine forgetful returned a Future.*return yield\*/)]);
});

testOnNode('a generator as onAccept runs, and its failure is logged and closes its stream', async () => {
  const log = captureLog();
  using server = await tcpServer({}, function* (stream) {
    const handle = new Handle({ stream, onError() {} });
    handle.pushWrite(line(), yield* handle.read(line()));
    yield* handle.read(line());
    throw new Error('no luck');
  });
  using client = new Handle({ connect: server.address });
  client.pushWrite('one\n');
  expect(await client.read(line())).toBe('one');
  client.pushWrite('two\n');
  await expect(client.read(line())).rejects.toMatchObject({ code: 'EPIPE' });
  expect(log).toEqual([expect.stringMatching(/onAccept failed.*no luck/)]);
});

test('the signals that core makes take any number of listeners without a warning', async () => {
  const source = `
    const listen = (signal) => Array.from({ length: 25 }, () => signal.addEventListener('abort', () => {}));
    listen(ae.deadline(1000));
    await ae.taskGroup(async (group) => [listen(group.signal), group.start(async (signal) => listen(signal))]);
    const server = await ae.httpServer({}, ({ signal }) => ({ body: String(listen(signal).length) }));
    console.log(await (await fetch('http://127.0.0.1:' + server.address.port)).text());
    await server.close();`;
  expect(await program(source).done).toMatchObject({ stdout: '25\n', stderr: '' });
});
