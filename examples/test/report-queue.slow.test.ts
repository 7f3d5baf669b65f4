// What needs a real broker, such as a job that is handed on, is in test/interop/rabbitmq.test.ts.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { describe, expect, test } from 'vitest';
import { example } from '../../test/support/example.js';
import { freePort, listen } from '../../test/support/peers.js';
import { frontEndClient } from '../../test/support/report-queue.js';
import { scriptedBroker } from './scripted-broker.js';

const ACK = '003c0050';

describe.each(['node', 'pure'])('the report-queue command on %s', (backend) => {
  const run = (AMQP_URL, ...args) => example('report-queue', args, { backend, env: { AMQP_URL, no_proxy: '*' } });

  test('submits jobs to its own workers', async () => {
    const { code, stdout, stderr } = await run((await scriptedBroker()).url).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.match(/\/(sales|stock): 200, \d+ bytes$/gm)).toHaveLength(8);
  });

  test('answers with the address of a job before any worker runs, and later with its report', async () => {
    const broker = await scriptedBroker();
    const origin = `http://127.0.0.1:${await listen(http.createServer((_, response) => response.end('four')))}`;
    const client = await frontEndClient(run(broker.url, 'serve'));
    const addresses = [await client.submit(`${origin}/a`), await client.submit('nonsense')];
    for (const address of addresses) expect(await client.look(address)).toEqual({ state: 'pending', address });
    run(broker.url, 'work');
    expect(await client.report(addresses[0])).toEqual([{ url: `${origin}/a`, status: 200, bytes: 4 }]);
    expect(await client.report(addresses[1])).toEqual([{ url: 'nonsense', error: expect.stringMatching(/URL/i) }]);
  });

  test('refuses what is no job', async () => {
    const { jobs, post } = await frontEndClient(run((await scriptedBroker()).url, 'serve'));
    const tooLong = JSON.stringify(['x'.repeat(20_000)]);
    const requests = [post('{'), post('[1]'), post(tooLong), post('[]', 'text/plain'), fetch(jobs), fetch(`${jobs}/1`)];
    expect((await Promise.all(requests)).map(({ status }) => status)).toEqual([400, 400, 413, 415, 405, 404]);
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
