import { condvar } from '@anyevent/core';
import type { AMQPBaseClient } from '@cloudamqp/amqp-client';
import type { Finding } from './report.js';

/** Publishes a job to `queue`, and waits for the report, from whichever worker finishes it. */
export async function requestReport(connection: AMQPBaseClient, queue: string, urls: string[]): Promise<Finding[]> {
  const channel = await connection.channel();
  await channel.queueDeclare(queue, { durable: true });
  await channel.confirmSelect();

  // A job that was handed on may be reported twice, and a condvar keeps the first.
  const report = condvar<string>();
  const { name: replyTo } = await channel.queueDeclare('', { exclusive: true, autoDelete: true });
  const consumer = await channel.basicConsume(replyTo, {}, (reply) => report.send(reply.bodyToString() ?? ''));
  consumer.wait().catch((error) => report.croak(error));

  const persistent = 2;
  const properties = { replyTo, correlationId: crypto.randomUUID().slice(0, 8), deliveryMode: persistent };
  await channel.basicPublish('', queue, JSON.stringify(urls), properties);
  const findings = JSON.parse(await report);
  await channel.close();
  return findings;
}
