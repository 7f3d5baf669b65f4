import { on } from 'node:events';
import http from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { AmqpConnection } from '../../examples/dist/report-queue/connection.js';
import { example } from '../support/example.js';
import { listen } from '../support/peers.js';
import { frontEndClient } from '../support/report-queue.js';
import { privateRabbitMq } from './rabbitmq-server.js';
import { SERVING_BACKENDS } from './serving-site.js';

const HEARTBEAT = 2;
const broker = privateRabbitMq();

/** A web server that answers nothing itself: `nextRequest()` gives the response to the next request. */
async function heldSite() {
  const server = http.createServer();
  const requests = on(server, 'request');
  return {
    url: `http://127.0.0.1:${await listen(server)}/`,
    nextRequest: async () => (await requests.next()).value[1],
  };
}

describe.each(SERVING_BACKENDS)('report-queue on %s', (backend) => {
  function setUp({ task }, heartbeat = 30) {
    const env = { AMQP_URL: `${broker.url}?heartbeat=${heartbeat}`, REPORT_QUEUE: task.id, no_proxy: '*' };
    return (...args) => example('report-queue', args, { backend, env });
  }

  test('runs its demo', async (context) => {
    const { code, stdout, stderr } = await setUp(context)().done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.match(/: 200, \d+ bytes$/gm)).toHaveLength(8);
  });

  test('misses no heartbeat in a slow report, for as long as it takes the broker to drop a frozen worker', async (context) => {
    const run = setUp(context, HEARTBEAT);
    const site = await heldSite();
    const worker = run('work');
    const frontEnd = run('submit', site.url);
    const response = await site.nextRequest();

    const misses = () => broker.output.stdout.split('missed heartbeats').length - 1;
    const before = misses();
    const frozen = run('work');
    await frozen.printed(/waiting for jobs/);
    frozen.child.kill('SIGSTOP');
    await expect.poll(misses, { timeout: 60_000 }).toBe(before + 1);
    await delay(HEARTBEAT * 1000);

    response.end('slow');
    expect(await frontEnd.done).toMatchObject({ code: 0, stdout: `${site.url}: 200, 4 bytes\n` });
    expect(worker.output.stdout.match(/started job.*/g)).toEqual([expect.not.stringContaining('again')]);
    expect([misses(), worker.child.exitCode]).toEqual([before + 1, null]);
  });

  test('loses no job when a worker is killed in mid-job', async (context) => {
    const run = setUp(context);
    const site = await heldSite();
    const client = await frontEndClient(run('serve'));
    const address = await client.submit(site.url);
    const victim = run('work');
    await site.nextRequest();
    const [, job] = await victim.printed(/started job (\S+)\n/);
    expect(address).toBe(`/jobs/${job}`);
    await victim.stop();

    const heir = run('work');
    await heir.printed(new RegExp(`started job ${job} again`));
    expect(await client.look(address)).toMatchObject({ state: 'pending' });
    (await site.nextRequest()).end('whole');
    expect(await client.report(address)).toEqual([{ url: site.url, status: 200, bytes: 5 }]);
  });

  test('drops a message that is no job, and goes on until its queue is deleted', async (context) => {
    const run = setUp(context);
    const queue = context.task.id;
    const observer = await new AmqpConnection(broker.url).connect();
    onTestFinished(() => observer.close());
    const channel = await observer.channel();
    const worker = run('work');
    await worker.printed(/waiting for jobs/);
    await channel.basicPublish('', queue, '{', {});
    await worker.printed(/dropped a message/);

    // With one job at a time, the second report shows that the first job was acknowledged.
    for (const _ of [1, 2]) expect(await run('submit', 'nonsense').done).toMatchObject({ code: 0 });
    expect(await channel.queueDelete(queue)).toEqual({ messageCount: 0 });
    expect(await worker.done).toMatchObject({ code: 1, stderr: expect.stringContaining('cancelled') });
  });

  test('reports a wrong password', async () => {
    const env = { AMQP_URL: broker.url.replace('//', '//guest:wrong@') };
    const result = await example('report-queue', ['work'], { backend, env }).done;
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('ACCESS_REFUSED') });
  });
});
