// npm packages and real servers, over a connection that a Handle has used first.
import { toNodeSocket } from '@anyevent/backend-node/streams';
import { chunk, Handle, line } from '@anyevent/core';
import { AbstractConnector, Redis } from 'ioredis';
import pg from 'pg';
import { expect } from 'vitest';
import { describeBackends } from '../../packages/conformance/test/backends.js';
import { testOn } from '../support/backends.js';
import { freePort, portOpen } from '../support/peers.js';
import { scratchFolder, start } from '../support/program.js';
import { privatePostgres } from './postgres-server.js';

const postgres = privatePostgres();
const LARGE = 'x'.repeat(3_000_000);
const SSL_REQUEST = Uint8Array.of(0, 0, 0, 8, 4, 210, 22, 47);

describeBackends((_, create) => {
  testOn(create)('ioredis pipelines, and reconnects when the server drops it', async () => {
    const port = await freePort();
    start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--dir', scratchFolder()]);
    await portOpen(port);
    class Connector extends AbstractConnector {
      async connect() {
        const handle = new Handle({ connect: { host: '127.0.0.1', port } });
        handle.pushWrite('INCR connections\r\n');
        await handle.read(line());
        this.stream = toNodeSocket(await handle.detach());
        return this.stream;
      }
    }
    const redis = new Redis({ Connector, retryStrategy: () => 10 });
    const replies = await Promise.all([redis.set('large', LARGE), redis.get('large'), redis.get('connections')]);
    expect(replies).toEqual(['OK', LARGE, '1']);
    const reconnected = new Promise((resolve) => redis.once('ready', resolve));
    await redis.client('KILL', 'SKIPME', 'no');
    await reconnected;
    expect(await redis.get('connections')).toBe('2');
    await redis.quit();
  });

  testOn(create)('pg logs in and queries, inside the TLS session that a Handle started', async () => {
    const { host, port, user, password, database, tls } = postgres.login;
    const handle = new Handle({ connect: { host, port } });
    handle.pushWrite(SSL_REQUEST);
    expect(String.fromCharCode(...(await handle.read(chunk(1))))).toBe('S');
    handle.startTls('connect', tls);
    const socket = toNodeSocket(await handle.detach());
    Object.assign(socket, { connect: () => process.nextTick(() => socket.emit('connect')) });
    const client = new pg.Client({ user, password, database, stream: () => socket, keepAlive: true });
    await client.connect();
    const sql = 'SELECT $1::text AS large, ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
    expect((await client.query(sql, [LARGE])).rows).toEqual([{ large: LARGE, ssl: true }]);
    await client.end();
  });
});
