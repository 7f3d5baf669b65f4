import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { httpServer, sleep } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';
import { command, printable } from '../command.js';
import { AmqpConnection } from './connection.js';
import { type Dispatcher, openDispatcher } from './dispatcher.js';
import { serveJobs } from './front-end.js';
import type { Finding } from './report.js';
import { work } from './worker.js';

const USAGE = `Usage: npm run example:report-queue -- [serve [PORT] | work | submit URL...]

  serve   takes jobs over HTTP, on loopback, and gives out their reports
  work    does jobs until it is stopped; start as many workers as you like
  submit  publishes a job without the front end, and prints its report

With no argument, it starts the front end, two workers and a slow web server of its own, and posts four jobs.
It needs RabbitMQ at AMQP_URL (default amqp://localhost), and uses the queue REPORT_QUEUE (default report-jobs).`;

const { AMQP_URL = 'amqp://localhost', REPORT_QUEUE = 'report-jobs' } = process.env;

function connect(): Promise<AmqpConnection> {
  return new AmqpConnection(AMQP_URL).connect().catch((cause: Error) => {
    throw new Error(`cannot connect to RabbitMQ (start it, or set AMQP_URL): ${cause.message}`, { cause });
  });
}

function print(report: Finding[]): void {
  for (const finding of report) {
    const result = 'error' in finding ? finding.error : `${finding.status}, ${finding.bytes} bytes`;
    console.log(printable(`${finding.url}: ${result}`));
  }
}

async function serve(dispatcher: Dispatcher, port: number): Promise<void> {
  using server = await serveJobs(dispatcher, port);
  console.log(`POST a JSON list of URLs to http://127.0.0.1:${server.address.port}/jobs`);
  await dispatcher.lost;
}

async function submit(dispatcher: Dispatcher, urls: string[]): Promise<void> {
  const { report } = await dispatcher.submit(urls);
  print(await report);
}

/** Acts as a client of the front end: posts a job, and polls its address until the report is ready. */
async function postAndPoll(origin: string, urls: string[]): Promise<void> {
  const accepted = await httpRequest(`${origin}/jobs`, { method: 'POST', json: urls, proxy: false });
  const address = `${origin}${accepted.headers.location}`;
  console.log(`${accepted.status} ${address}`);
  let response = accepted;
  while (response.status === 202) response = await sleep(100).then(() => httpRequest(address, { proxy: false }));
  print(response.json<{ report: Finding[] }>().report);
}

async function demo(dispatcher: Dispatcher): Promise<void> {
  using site = await httpServer({}, ({ path }) => sleep(300).then(() => ({ body: `This is ${path}` })));
  using frontEnd = await serveJobs(dispatcher, 0);
  const [source, origin] = [`http://127.0.0.1:${site.address.port}`, `http://127.0.0.1:${frontEnd.address.port}`];
  const workers = [1, 2].map(() => fork(fileURLToPath(import.meta.url), ['work']));
  try {
    const areas = ['north', 'east', 'south', 'west'];
    const orders = areas.map((area) => postAndPoll(origin, [`${source}/${area}/sales`, `${source}/${area}/stock`]));
    await Promise.race([Promise.all(orders), dispatcher.lost]);
  } finally {
    for (const worker of workers) worker.kill();
  }
}

await command(USAGE, async ([mode = 'demo', ...args]) => {
  if (!['demo', 'serve', 'work'].includes(mode) && !(mode === 'submit' && args.length > 0)) throw new Error(USAGE);
  await using connection = await connect();
  const log = (text: string): void => console.log(printable(`worker ${process.pid}: ${text}`));
  if (mode === 'work') return await work(connection, REPORT_QUEUE, log);
  const dispatcher = await openDispatcher(connection, REPORT_QUEUE);
  if (mode === 'serve') await serve(dispatcher, Number(args[0] ?? 0));
  else if (mode === 'submit') await Promise.race([submit(dispatcher, args), dispatcher.lost]);
  else await demo(dispatcher);
});
