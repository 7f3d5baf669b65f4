// What needs a real broker, such as a job that is handed on, is in test/interop/rabbitmq.test.ts.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { describe, expect, test } from 'vitest';
import { example } from '../../test/support/example.js';
import { freePort, listen } from '../../test/support/peers.js';
import { scriptedBroker } from './scripted-broker.js';

const ACK = '003c0050';

describe.each(['node', 'pure'])('the report-queue command on %s', (backend) => {
  const run = (AMQP_URL, ...args) => example('report-queue', args, { backend, env: { AMQP_URL, no_proxy: '*' } });

  test('submits jobs to its own workers', async () => {
    const { code, stdout, stderr } = await run((await scriptedBroker()).url).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.match(/\/(sales|stock): 200, \d+ bytes$/gm)).toHaveLength(8);
  });

  test('fetches in parallel, and acknowledges only when done', async () => {
    const broker = await scriptedBroker();
    const events = [];
    const waiting = [];
    const site = http.createServer((_, response) => {
      if (waiting.push(response) < 2) return;
      events.push('answered');
      for (const each of waiting) each.end('four');
    });
    const origin = `http://127.0.0.1:${await listen(site)}`;
    const acknowledged = once(broker, ACK).then(() => events.push('acknowledged'));
    run(broker.url, 'work');
    const { stdout } = await run(broker.url, 'submit', `${origin}/a`, 'nonsense', `${origin}/b`).done;
    expect(stdout).toMatch(/^http.*\/a: 200, 4 bytes\nnonsense: .*URL.*\nhttp.*\/b: 200, 4 bytes\n$/i);
    await acknowledged;
    expect(events).toEqual(['answered', 'acknowledged']);
  });

  test('sends heartbeats unasked, and gives up on a broker that sends none', async () => {
    const broker = await scriptedBroker();
    const heartbeat = once(broker, 'heartbeat');
    const { code, stderr } = await run(`${broker.url}?heartbeat=1`, 'work').done;
    await heartbeat;
    expect(stderr).toMatch(/readTimeout|timed out|ETIMEDOUT/);
    expect(code).toBe(1);
  });
});

test.each([
  ['nothing', freePort, /ECONNREFUSED/],
  ['a server that hangs up', () => listen(net.createServer((socket) => socket.resume().end())), /closed/],
  ['a bad frame', () => listen(net.createServer((socket) => socket.resume().write(Buffer.alloc(8)))), /bad frame/],
])('report-queue says what to do when it finds %s', async (_, open, cause) => {
  const env = { AMQP_URL: `amqp://127.0.0.1:${await open()}` };
  const { code, stderr } = await example('report-queue', [], { env }).done;
  expect(stderr).toMatch(/^cannot connect to RabbitMQ \(start it, or set AMQP_URL\): .*\n$/);
  expect(stderr).toMatch(cause);
  expect(code).toBe(1);
});
