import { condvar, formatHostPort, now, parseHostPort } from '@anyevent/core';
import { command, fail, printable } from '../command.js';
import { finger } from './client.js';
import { fingerServer } from './server.js';

const USAGE = `Usage: npm run example:finger -- [[USER]@HOST[:PORT]...]

Asks all the servers at once, and prints each reply as it comes. With no argument, it asks a slow server of its own.`;

const PLANS = new Map([
  ['ada', 'Plan: compute the Bernoulli numbers.'],
  ['grace', 'Plan: write a compiler.'],
  ['edsger', 'Plan: find the shortest path.'],
]);
const DELAY = 300;

async function ask(target: string): Promise<void> {
  const at = target.lastIndexOf('@');
  const server = at >= 0 && parseHostPort(target.slice(at + 1), 'finger');
  if (!server) throw new Error('expected [USER]@HOST[:PORT]');
  console.log(printable(`[${target}]\n${await finger(target.slice(0, at), server)}`));
}

async function askAll(targets: string[]): Promise<void> {
  // begin() and end() count: the condvar is sent when the last reply or failure is in.
  const done = condvar();
  for (const target of targets) {
    done.begin();
    ask(target)
      .catch((error: Error) => fail(`${target}: ${error.message}`))
      .finally(() => done.end());
  }
  await done;
}

async function demo(): Promise<void> {
  using server = await fingerServer(PLANS, DELAY);
  const address = formatHostPort(server.address.host, server.address.port);
  const started = now();
  await askAll([...PLANS.keys()].map((user) => `${user}@${address}`));
  console.log(`${PLANS.size} queries of ${DELAY} ms each took ${Math.round(now() - started)} ms.`);
}

await command(USAGE, (targets) => (targets.length > 0 ? askAll(targets) : demo()));
