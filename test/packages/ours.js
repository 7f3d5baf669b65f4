// The project's own protocols.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { Handle, httpServer, line, tcpServer, webSocket, withTimeout, wsConnect, wsServer } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';
import { ignore, underChaos } from './chaos.js';

const at = (port, { key, cert }) => ({ host: '0.0.0.0', port, tlsOptions: { key, cert } });
const payload = (number) => `${number} `.repeat(number % 7 === 0 ? 40_000 : 1);

function echoLines(stream, options = {}) {
  const peer = new Handle({ stream, onError: ignore, ...options });
  peer.readEach(line(), (text) => peer.pushWrite(line(), text));
}

async function askLine(handle, number) {
  try {
    handle.pushWrite(line(), payload(number));
    assert.equal(await withTimeout(1000, handle.read(line())), payload(number));
    await withTimeout(1000, handle.close());
  } finally {
    handle.destroy();
  }
}

export const cases = {
  'httpRequest and httpServer, plain and over TLS': (identity) =>
    underChaos('web', (sim) => {
      const answer = async (request) => ({
        headers: { 'content-encoding': 'gzip' },
        body: gzipSync(await request.body()),
      });
      sim.host('web', () =>
        Promise.all([httpServer({ host: '0.0.0.0', port: 80 }, answer), httpServer(at(443, identity), answer)]),
      );
      const options = { method: 'PUT', proxy: false, timeout: 1000, tlsOptions: { ca: identity.cert } };
      return async (number) => {
        const response = await httpRequest(`${number % 2 ? 'http' : 'https'}://web/`, {
          ...options,
          body: payload(number),
        });
        assert.deepEqual([response.status, response.text()], [200, payload(number)]);
      };
    }),

  'Handles over TLS, with resumed sessions': ({ key, cert }) =>
    underChaos('web', (sim) => {
      sim.host('web', () => {
        const tlsOptions = { key, cert };
        return tcpServer({ host: '0.0.0.0', port: 7 }, (stream) => echoLines(stream, { tls: 'accept', tlsOptions }));
      });
      const tlsOptions = { ca: cert, resume: true };
      return (number) => askLine(new Handle({ connect: 'web:7', tls: 'connect', tlsOptions, onError: ignore }), number);
    }),

  'wsConnect and wsServer, over TLS': (identity) =>
    underChaos('web', (sim) => {
      sim.host('web', () => wsServer(at(443, identity), (stream) => echoLines(stream)));
      const options = { tlsOptions: { ca: identity.cert }, connectTimeout: 1000 };
      return async (number) =>
        askLine(new Handle({ stream: await wsConnect('wss://web/', options), onError: ignore }), number);
    }),

  'webSocket, with heartbeats and compression': () =>
    underChaos('web', (sim) => {
      const settings = { heartbeat: 300, compress: true };
      const echo = (socket) => void socket.readEach((message) => socket.send(message));
      sim.host('web', () => httpServer({ host: '0.0.0.0', port: 80, ...settings }, () => ({ webSocket: echo })));
      return async (number) => {
        const socket = await webSocket('ws://web/', { ...settings, connectTimeout: 1000 });
        socket.send(payload(number));
        assert.deepEqual(await socket.next(), { done: false, value: payload(number) });
        await socket.close();
      };
    }),
};
