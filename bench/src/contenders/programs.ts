// Compares ordinary Node code in the simulator with the same code on the real Node.
import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { type Contender, check, costOf, HOST, heapBytes, listen } from '../measure.js';

const REQUESTS = 6000;
const REQUESTS_PER_RUN = 50;
const SERVICE = fileURLToPath(new URL('../scripts/fastify-service.js', import.meta.url));

const app = express().get('/:id', (request, response) => void response.json(request.params.id));

async function fetchAll(origin: string, count: number): Promise<void> {
  for (let id = 0; id < count; id++) check('the reply', await (await fetch(`${origin}/${id}`)).json(), `${id}`);
}

async function loadSimulator(): Promise<typeof import('@anyevent/sim')> {
  await import('@anyevent/sim/node');
  return import('@anyevent/sim');
}

/** Each run starts its own server and its own connection pool, and the network fragments the messages. */
export const request: Contender = async () => {
  const { explore } = await loadSimulator();
  return costOf(REQUESTS, (count) =>
    explore({ runs: count / REQUESTS_PER_RUN }, async (sim) => {
      sim.host('web', () => app.listen(80));
      await fetchAll('http://web', REQUESTS_PER_RUN);
    }),
  );
};

/** One process is both the client and the server, as in the simulator. It keeps one server for all requests. */
export const requestReal: Contender = async () => {
  const port = await listen(createServer(app));
  return costOf(REQUESTS, (count) => fetchAll(`http://${HOST}:${port}`, count));
};

async function startSimulated(count: number): Promise<void> {
  const { explore } = await loadSimulator();
  await explore({ runs: count }, async (sim) => check('the code', (await sim.spawn('api', SERVICE).exited()).code, 0));
}

export const start: Contender = () => costOf(200, startSimulated);

export const startReal: Contender = async () => {
  const costs = Array.from({ length: 10 }, () => Number(execFileSync(process.execPath, [SERVICE], { env: {} })));
  return { cost: costs.reduce((sum, cost) => sum + cost) / costs.length };
};

/** The growth of the heap for each of 1,000 starts. The first starts also compile the code, and are not counted. */
export const startMemory: Contender = async () => {
  await startSimulated(200);
  const before = await heapBytes();
  await startSimulated(1000);
  return { cost: ((await heapBytes()) - before) / 1000 };
};
