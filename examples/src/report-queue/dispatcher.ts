import { type CondVar, condvar, type Future } from '@anyevent/core';
import type { AMQPBaseClient } from '@cloudamqp/amqp-client';
import type { Finding } from './report.js';

export interface Job {
  id: string;
  /** The report from whichever worker finishes the job. */
  report: Future<Finding[]>;
}

export interface Dispatcher {
  /** Ready once the broker has stored the job. */
  submit(urls: string[]): Promise<Job>;
  /** Fails when the broker is lost. No report comes after that. */
  lost: Promise<void>;
}

const PERSISTENT = 2;

/** Publishes jobs to `queue`, and takes their reports from a queue of its own. */
export async function openDispatcher(connection: AMQPBaseClient, queue: string): Promise<Dispatcher> {
  const channel = await connection.channel();
  await channel.queueDeclare(queue, { durable: true });
  await channel.confirmSelect();

  const awaited = new Map<string, CondVar<Finding[]>>();
  const { name: replyTo } = await channel.queueDeclare('', { exclusive: true, autoDelete: true });
  const consumer = await channel.basicConsume(replyTo, {}, (reply) => {
    // A redelivered job may be reported twice, and only the first report is used.
    const { correlationId = '' } = reply.properties;
    awaited.get(correlationId)?.send(JSON.parse(reply.bodyToString() ?? ''));
    awaited.delete(correlationId);
  });

  async function submit(urls: string[]): Promise<Job> {
    const [id, report] = [crypto.randomUUID(), condvar<Finding[]>()];
    awaited.set(id, report);
    const properties = { replyTo, correlationId: id, deliveryMode: PERSISTENT };
    await channel.basicPublish('', queue, JSON.stringify(urls), properties).catch((error) => {
      awaited.delete(id);
      throw error;
    });
    return { id, report };
  }
  return { submit, lost: consumer.wait() };
}
