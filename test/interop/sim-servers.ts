// The servers that the simulator is tested with: the system's, and a second version of each from conda-forge.
import '@anyevent/sim/node';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, test } from 'vitest';

/** A conda environment with postgresql and valkey-server. .ci/run makes one. */
const environment = process.env.ANYEVENT_TEST_SERVERS;

export const ignore = () => {};
export const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('it should have failed')),
    (error) => error,
  );

function onBoth(systemName, condaName, condaPath, suite) {
  describe(systemName, () => suite(undefined));
  describe(condaName, () => {
    if (environment) suite(join(environment, condaPath));
    else test.skip('needs ANYEVENT_TEST_SERVERS, which CONTRIBUTING.md describes', ignore);
  });
}

/** Each defines the tests of `suite(bin)` once for each server. */
export const onEachPostgres = (suite) => onBoth("the system's PostgreSQL", "conda-forge's PostgreSQL", 'bin', suite);
export const onEachRedis = (suite) => onBoth('Redis', 'Valkey', 'bin/valkey-server', suite);

/** Keeps the server that `start` gives for the length of the current suite. */
export function suiteServer(start) {
  let server = null;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server?.close());
  return { serve: () => server.serve() };
}

export async function connect(options = {}) {
  const client = new pg.Client({ host: 'db', user: 'app', ssl: false, ...options }).on('error', ignore);
  await client.connect();
  return client;
}

export const column = async (client, text, values = []) =>
  (await client.query({ text, values, rowMode: 'array' })).rows.map(([first]) => first);
export const value = async (client, text, values = []) => (await column(client, text, values))[0];
