// The examples' clients wait on no promise, so they run where `await` cannot: blocking, and in virtual time.
import { expect, test } from 'vitest';
import { program } from '../../test/support/program.js';

const CLIENTS = `
  import { explore } from '@anyevent/sim';
  import { finger } from './examples/dist/finger/client.js';
  import { fingerServer } from './examples/dist/finger/server.js';
  import { httpGet } from './examples/dist/http-get/client.js';
  import { RedisClient } from './examples/dist/redis/client.js';
  import { redisServer } from './examples/dist/redis/server.js';
  import { sendMail } from './examples/dist/smtp/client.js';
  import { mailSink } from './examples/dist/smtp/server.js';

  const answer = (stream) =>
    new ae.Handle({ stream }).pushRead(ae.until('\\r\\n\\r\\n'), (_, handle) => {
      handle.pushWrite('HTTP/1.0 200 OK\\r\\n\\r\\n');
      handle.close();
    });

  const useAll = () => ae.coroutine(function* () {
    const plans = new Map([['ada', 'plan']]);
    const servers = yield* ae.all([fingerServer(plans, 1), ae.tcpServer({}, answer), mailSink(undefined, () => {}), redisServer()]);
    const [fingerd, web, smtp, redis] = servers.map((server) => server.address);
    const client = new RedisClient(redis);
    const results = [
      (yield* finger('ada', fingerd)).trim(),
      (yield* httpGet('http://127.0.0.1:' + web.port)).status,
      yield* sendMail(smtp, { from: 'a@b', to: ['c@d', 'e@f'], subject: '', text: '.' }, { tls: false }),
      yield* ae.all([client.call('SET', 'n', 41), client.call('INCR', 'n')]),
    ];
    client[Symbol.dispose]();
    for (const server of servers) server.stop();
    return results.join(' ');
  });`;

test.each([
  ['in a blocking script', 'console.log(useAll().recv());'],
  [
    'in the simulator, alike on every seed',
    `const results = new Set();
     await explore({ runs: 25 }, async () => results.add(await useAll()));
     console.log(...results);`,
  ],
])('finger, http-get, smtp and redis work %s', async (_, use) => {
  const result = await program(CLIENTS + use, { backend: 'pure' }).done;
  expect(result).toMatchObject({ code: 0, stdout: 'plan 200 Delivered OK,42\n', stderr: '' });
});
