import { once } from 'node:events';
import net from 'node:net';
import { expect, test } from 'vitest';
import { program } from '../../../test/support/program.js';
import { describeBackends } from './backends.js';

describeBackends((backend) => {
  test('a signal that does not end a Node process still does not after its watchers have stopped', async () => {
    const { done } = program(
      `for (const name of ['SIGPIPE', 'SIGXFSZ', 'SIGUSR1', 'SIGCHLD', 'SIGURG', 'SIGWINCH']) {
        for (let round = 0; round < 20; round++) ae.signal(name, () => {}).stop();
        process.kill(process.pid, name);
        const got = ae.condvar();
        const watcher = ae.signal(name, () => got.send());
        process.kill(process.pid, name);
        await got;
        watcher.stop();
      }`,
      { backend },
    );
    expect(await done).toMatchObject({ code: 0, stderr: '' });
  });

  test('a peer that leaves after a watcher of SIGPIPE has stopped is an error of its Handle', async () => {
    const { printed, done } = program(
      `ae.signal('SIGPIPE', () => {}).stop();
      const server = await ae.tcpServer({}, (stream) => {
        const writing = ae.timer(0, () => peer.pushWrite('x'), { interval: 5 });
        const peer = new ae.Handle({ stream, onError: (error) => { console.log(error.code); writing.stop(); } });
        server.stop();
      });
      console.log(server.address.port);`,
      { backend },
    );
    const client = net.connect(Number(await printed(/\d+/)), '127.0.0.1');
    await once(client, 'data');
    client.destroy();
    expect(await done).toMatchObject({ code: 0, stdout: expect.stringMatching(/EPIPE|ECONNRESET/) });
  });
});
