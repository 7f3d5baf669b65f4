// A program stalls for longer than its timeout while a peer in another process, this one, answers.
import net from 'node:net';
import tls from 'node:tls';
import { expect, test } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { listen } from '../../../test/support/peers.js';
import { program } from '../../../test/support/program.js';
import { describeBackends } from './backends.js';

const { key, cert } = certificate();
const echo = (socket) => socket.on('error', () => {}).pipe(socket);

/**
 * `ask` sends a line, and stalls until the read timeout is overdue. TLS may hold the line until the stall has ended, and
 * the peer then has only the timeout's extension. A stall of twice the timeout makes that as long as the timeout itself.
 */
const prelude = (port, kind) => `
  const stall = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const options = ${JSON.stringify(kind === 'TCP' ? {} : { tls: 'connect', tlsOptions: { ca: cert, stoppable: kind === 'TLS' } })};
  const handle = new ae.Handle({ connect: '127.0.0.1:${port}', ...options });
  const ask = () => {
    handle.pushWrite('ping\\n');
    handle.flush();
    handle.readTimeout = 400;
    const answer = handle.read(ae.line());
    stall(800);
    return answer;
  };
  const askIn = (place) => {
    const done = ae.condvar();
    handle.readTimeout = 0;
    place(() => ask().cb((answer) => done.send(answer.recv())));
    return done;
  };
  const inRead = (callback) => {
    handle.pushWrite('warm\\n');
    handle.pushRead(ae.line(), callback);
  };
  const inTimer = (callback) => ae.timer(1, callback);`;

describeBackends((backend) => {
  test.for(['TCP', 'TLS', 'direct TLS'])(
    'an answer over %s that came during a stall is read, wherever that was',
    async (kind) => {
      const secure = kind !== 'TCP';
      const port = await listen(secure ? tls.createServer({ key, cert }, echo) : net.createServer(echo));
      const blocking = `
      for (const place of [inRead, inTimer, (callback) => callback()]) console.log(askIn(place).recv());`;
      const { done } = program(
        `${prelude(port, kind)}
      for (const place of [inRead, inTimer, queueMicrotask, setImmediate, setTimeout]) console.log(await askIn(place));
      ${backend === 'pure' ? blocking : ''}
      handle.readTimeout = 20;
      const silence = handle.read(ae.line());
      stall(100);
      console.log(await silence.catch((error) => error.code));`,
        { backend },
      );
      const stdout = `${'ping\n'.repeat(backend === 'pure' ? 8 : 5)}ETIMEDOUT\n`;
      expect(await done).toMatchObject({ code: 0, stdout });
    },
  );
});
