import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { timer } from '@anyevent/core';
import { command, printable } from '../command.js';
import { AmqpConnection } from './connection.js';
import { requestReport } from './front-end.js';
import { work } from './worker.js';

const USAGE = `Usage: npm run example:report-queue -- [work | submit URL...]

  work    takes report jobs until it is stopped; start as many workers as you like
  submit  publishes a job, and prints its report

With no argument, it starts two workers and a slow web server of its own, and submits four jobs.
It needs RabbitMQ at AMQP_URL (default amqp://localhost), and uses the queue REPORT_QUEUE (default report-jobs).`;

const { AMQP_URL = 'amqp://localhost', REPORT_QUEUE = 'report-jobs' } = process.env;

function connect(): Promise<AmqpConnection> {
  return new AmqpConnection(AMQP_URL).connect().catch((cause: Error) => {
    throw new Error(`cannot connect to RabbitMQ (start it, or set AMQP_URL): ${cause.message}`, { cause });
  });
}

async function submit(connection: AmqpConnection, urls: string[]): Promise<void> {
  for (const finding of await requestReport(connection, REPORT_QUEUE, urls)) {
    const result = 'error' in finding ? finding.error : `${finding.status}, ${finding.bytes} bytes`;
    console.log(printable(`${finding.url}: ${result}`));
  }
}

async function demo(connection: AmqpConnection): Promise<void> {
  const site = createServer((request, response) => timer(300, () => response.end(`This is ${request.url}`)));
  await once(site.listen(0, '127.0.0.1').unref(), 'listening');
  const origin = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
  const workers = [1, 2].map(() => fork(fileURLToPath(import.meta.url), ['work']));
  try {
    const jobs = ['north', 'east', 'south', 'west'].map((area) => [
      `${origin}/${area}/sales`,
      `${origin}/${area}/stock`,
    ]);
    await Promise.all(jobs.map((urls) => submit(connection, urls)));
  } finally {
    for (const worker of workers) worker.kill();
  }
}

await command(USAGE, async ([mode, ...urls]) => {
  if (mode !== undefined && mode !== 'work' && !(mode === 'submit' && urls.length > 0)) throw new Error(USAGE);
  await using connection = await connect();
  if (mode === 'work')
    await work(connection, REPORT_QUEUE, (text) => console.log(printable(`worker ${process.pid}: ${text}`)));
  else await (mode === 'submit' ? submit(connection, urls) : demo(connection));
});
