import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';

export const ignore = () => {};
export const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const failureOf = (run) =>
  run.then(
    () => assert.fail('it should have failed'),
    (error) => error,
  );
export const echo = () => net.createServer((socket) => socket.on('error', ignore).pipe(socket)).listen(7);

/** Runs `main` on a new machine, and gives its result. */
export const on = (sim, name, main) => new Promise((resolve) => sim.host(name, async () => resolve(await main())));

export async function connect(host, port = 7) {
  const socket = net.connect(port, host);
  await once(socket, 'connect');
  return socket;
}

/** What a seed promises of a trace. */
export const outline = ({ trace }) => trace.map(({ at, kind, from, to }) => `${at} ${kind} ${from} ${to}`);
