// Other people's packages, unchanged.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { machineRequire } from '@anyevent/sim/node';
import { ignore, underChaos } from './chaos.js';
import { postgres, redis } from './stand-ins.js';

const patience = () => ({ signal: AbortSignal.timeout(1000) });

const scenarios = {
  'express, with fetch': (require) =>
    underChaos('web', (sim) => {
      sim.host('web', () => {
        const express = require('express');
        express()
          .use(express.json())
          .post('/double', ({ body }, response) => response.json(2 * body.number))
          .use(express.static(fileURLToPath(new URL('.', import.meta.url))))
          .use((_error, _request, response, _next) => response.sendStatus(400))
          .listen(80);
      });
      return async (number) => {
        const post = {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify({ number }),
        };
        assert.equal(await (await fetch('http://web/double', { ...post, ...patience() })).json(), 2 * number);
        if (number % 5 === 0) assert.match(await (await fetch('http://web/chaos.js', patience())).text(), /^import/);
      };
    }),

  'fastify over TLS, with undici': (require, { key, cert }) =>
    underChaos('web', (sim) => {
      sim.host('web', () =>
        require('fastify')({ https: { key, cert } })
          .get('/:number', async ({ params }) => params)
          .listen({ host: '0.0.0.0', port: 443 }),
      );
      // Its timers are the module's own, so a shared copy would stop in the second run.
      const undici = machineRequire(import.meta.url)('undici');
      undici.setGlobalDispatcher(new undici.Agent({ connect: { ca: cert }, headersTimeout: 1000 }));
      return async (number) => {
        const { body } = await undici.request(`https://web/${number}`);
        assert.deepEqual(await body.json(), { number: `${number}` });
      };
    }),

  'ws, with compression': (require) =>
    underChaos('chat', (sim) => {
      sim.host('chat', () =>
        new (require('ws').WebSocketServer)({ port: 80, perMessageDeflate: true }).on('connection', (socket) =>
          socket.on('error', ignore).on('message', (message) => socket.send(message)),
        ),
      );
      return async (number) => {
        const socket = new (require('ws'))('ws://chat/').on('error', ignore);
        try {
          await once(socket, 'open', patience());
          for (const message of [`${number}`, `${number}`.repeat(2000)]) {
            socket.send(message);
            assert.equal(String((await once(socket, 'message', patience()))[0]), message);
          }
        } finally {
          socket.close();
        }
      };
    }),

  ioredis: (require) =>
    underChaos('cache', (sim) => {
      const disk = new Map();
      sim.host('cache', () => redis(disk));
      const client = new (require('ioredis'))({ host: 'cache' }).on('error', ignore);
      return async (number) => {
        assert.equal(await client.set(`key ${number}`, number), 'OK');
        assert.equal(await client.get(`key ${number}`), `${number}`);
      };
    }),

  pg: (require) =>
    underChaos('db', (sim) => {
      sim.host('db', postgres);
      const limits = { max: 2, connectionTimeoutMillis: 1000, query_timeout: 1000, idleTimeoutMillis: 300 };
      const pool = new (require('pg').Pool)({ host: 'db', user: 'test', ssl: false, ...limits }).on('error', ignore);
      return async (number) =>
        assert.deepEqual((await pool.query(`SELECT '${number}'`)).rows, [{ value: `${number}` }]);
    }),
};

const shared = createRequire(import.meta.url);
for (const name of ['express', 'fastify', 'ws', 'ioredis', 'pg']) shared(name);

export const cases = {
  ...Object.fromEntries(
    Object.entries(scenarios).flatMap(([name, run]) => [
      [`${name}, loaded for each life`, (identity) => run(machineRequire(import.meta.url), identity)],
      [`${name}, loaded once`, (identity) => run(shared, identity)],
    ]),
  ),

  "undici's global dispatcher, loaded once"() {
    const { request } = shared('undici');
    return underChaos('web', (sim) => {
      sim.host('web', () =>
        shared('node:http')
          .createServer(({ url }, response) => response.end(url))
          .listen(80),
      );
      return async (number) => {
        const { body } = await request(`http://web/${number}`, { headersTimeout: 1000 });
        assert.equal(await body.text(), `/${number}`);
      };
    });
  },
};
