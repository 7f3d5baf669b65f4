import type { AMQPBaseClient, AMQPMessage } from '@cloudamqp/amqp-client';
import { buildReport, isUrlList } from './report.js';

/** Takes jobs from `queue` one at a time, and fails when the connection is lost. `log` is told of each step. */
export async function work(connection: AMQPBaseClient, queue: string, log: (text: string) => void): Promise<void> {
  const channel = await connection.channel();
  await channel.queueDeclare(queue, { durable: true });
  await channel.confirmSelect();
  // The broker then keeps the other jobs for the other workers.
  await channel.prefetch(1);

  const consumer = await channel.basicConsume(queue, { noAck: false }, async (job) => {
    const { correlationId = '', replyTo } = job.properties;
    const urls = urlsOf(job);
    if (!urls || !replyTo) {
      log('dropped a message that is not a job');
      return job.reject(false);
    }
    log(`started job ${correlationId}${job.redelivered ? ' again' : ''}`);
    const report = JSON.stringify(await buildReport(urls));
    // Until the job is acknowledged, the broker redelivers it if this process dies.
    await channel.basicPublish('', replyTo, report, { correlationId }).then(
      () => job.ack(),
      () => job.nack(true),
    );
  });
  log('waiting for jobs');
  await consumer.wait();
}

function urlsOf(job: AMQPMessage): string[] | undefined {
  try {
    const urls: unknown = JSON.parse(job.bodyToString() ?? '');
    return isUrlList(urls) ? urls : undefined;
  } catch {
    return undefined;
  }
}
