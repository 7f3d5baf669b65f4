import { once } from 'node:events';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';
import { currentBackend } from '@anyevent/core';
import { expect, onTestFinished, vi } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { listen } from '../../../test/support/peers.js';
import { scratchFolder } from '../../../test/support/program.js';
import { onEachBackend, serve } from './support.js';

const { key, cert } = certificate(['localhost', 'other.test']);
const trust = { ca: cert, peerName: 'localhost' };

const tellResumed = ({ socket }, response) =>
  response.setHeader('connection', 'close').end(String(socket.isSessionReused()));

/** Its tunnels all lead to `port` on loopback. */
async function tunnelTo(port) {
  const { server, url } = await serve(() => {});
  server.on('connect', (_, client) => {
    client.write('HTTP/1.1 200 Connected\r\n\r\n');
    client.pipe(net.connect(port, '127.0.0.1').on('error', () => client.destroy())).pipe(client);
  });
  return url;
}

onEachBackend((it) => {
  it('resumes through a proxy and through a socketPath, for each name apart', async (request) => {
    const socketPath = join(scratchFolder(), 'socket');
    const local = https.createServer({ key, cert }, tellResumed);
    await once(local.listen(socketPath), 'listening');
    onTestFinished(() => void local.close());
    const proxy = await tunnelTo((await serve(tellResumed, { key, cert })).port);
    for (const route of [{ proxy }, { socketPath }]) {
      const options = { ...route, tlsOptions: { ca: cert, resume: true } };
      const resumed = [];
      for (const name of ['localhost', 'other.test', 'localhost', 'other.test']) {
        resumed.push((await request(`https://${name}/`, options)).json());
      }
      expect(resumed).toEqual([false, false, true, true]);
    }
  });

  it('uses direct mode, unless an option needs the layer', async (request) => {
    const { url, port } = await serve(tellResumed, { key, cert });
    const direct = vi.spyOn(currentBackend().hooks.tls.open, 'direct');
    const goesDirect = async (tlsOptions, more = {}) => {
      direct.mockClear();
      await request(url, { tlsOptions: { ...trust, ...tlsOptions }, ...more });
      return direct.mock.results.some(({ value }) => value !== undefined);
    };
    expect(await goesDirect({})).toBe(true);
    expect(await goesDirect({}, { proxy: await tunnelTo(port) })).toBe(true);
    expect(await goesDirect({ requireCloseNotify: true })).toBe(false);
    expect(await goesDirect({ stoppable: true })).toBe(false);
  });

  it('tells how a body that ends with the connection has ended, in either mode', async (request) => {
    const ENDINGS = {
      notify: (socket) => socket.end(),
      bare: (_, wire) => wire.end(),
      reset: (_, wire) => wire.resetAndDestroy(),
    };
    const outcomes = async (options) => {
      const results = [];
      for (const end of Object.values(ENDINGS)) {
        const server = tls.createServer({ key, cert }, async (socket) => {
          await once(
            socket.on('error', () => {}),
            'data',
          );
          const [wire] = await connected;
          socket.write('HTTP/1.1 200 OK\r\n\r\nbody', () => end(socket, wire));
        });
        const connected = once(server, 'connection');
        const response = request(`https://127.0.0.1:${await listen(server)}/`, {
          tlsOptions: { ...trust, ...options },
        });
        results.push(
          await response.then(
            (answer) => answer.text(),
            (error) => error.code,
          ),
        );
      }
      return results;
    };
    for (const options of [{}, { stoppable: true }])
      expect(await outcomes(options)).toEqual(['body', 'body', 'ECONNRESET']);
    expect(await outcomes({ requireCloseNotify: true })).toEqual(['body', 'EPROTO', 'ECONNRESET']);
  });
});
