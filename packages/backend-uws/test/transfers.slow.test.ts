// Replies of every shape and size to clients that read in fits and starts: each byte must arrive, whatever uWS buffers.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { uwsBackend } from '@anyevent/backend-uws';
import { httpServer, sleep } from '@anyevent/core';
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { testOn } from '../../../test/support/backends.ts';
import { certificate } from '../../../test/support/certificate.ts';
import { uwsMissing } from '../../../test/support/uws.ts';
import { head, serveRaw, standstill } from './raw-client.ts';

const NOISE = randomBytes(6 * 1024 * 1024);

const transfers = fc.record({
  size: fc.oneof(fc.nat(70_000), fc.integer({ min: NOISE.length / 2, max: NOISE.length })),
  source: fc.constantFrom('whole', 'pieces', 'echo'),
  pieceSize: fc.constantFrom(5000, 16_384, 70_000, NOISE.length),
  isSized: fc.boolean(),
  closedBy: fc.constantFrom('nobody', 'client', 'handler', 'server'),
  isSlow: fc.boolean(),
});

async function transfer(tlsOptions, { size, source, pieceSize, isSized, closedBy, isSlow }) {
  const bytes = NOISE.subarray(0, size);
  async function* pieces() {
    for (let at = 0; at < size; at += pieceSize) yield bytes.subarray(at, at + pieceSize);
  }
  const server = await httpServer({ tlsOptions }, (request) => ({
    headers: { 'content-length': isSized ? size : undefined, connection: closedBy === 'handler' ? 'close' : undefined },
    body: { whole: () => bytes, pieces, echo: () => request.stream() }[source](),
  }));
  const client = tlsOptions ? https : http;
  const agent = new client.Agent({ keepAlive: closedBy !== 'client', ca: tlsOptions?.cert });
  for (let count = closedBy === 'nobody' ? 2 : 1; count > 0; count--) {
    const request = client.request({ ...server.address, agent, method: 'PUT' });
    const [response] = await once(request.end(source === 'echo' ? bytes : undefined), 'response');
    if (closedBy === 'server') server.stop();
    if (isSlow) await sleep(60);
    expect(Buffer.concat(await response.toArray()).equals(bytes)).toBe(true);
  }
  agent.destroy();
  await server.close();
}

describe.skipIf(uwsMissing)('a reply on uWS arrives whole', () => {
  for (const [name, tlsOptions] of Object.entries({ 'in plain text': undefined, 'over TLS': certificate() })) {
    testOn(uwsBackend)(name, () =>
      fc.assert(
        fc.asyncProperty(transfers, (each) => transfer(tlsOptions, each)),
        { seed: 1, numRuns: 25, endOnFailure: true },
      ),
    );
  }

  for (const framing of ['in chunks', 'with a length']) {
    testOn(uwsBackend)(`${framing}, when it ends as the socket fills up and the server closes`, async () => {
      const piece = Buffer.alloc(8000, '~');
      let made = 0;
      async function* pieces(count) {
        for (let left = count; left > 0; left--, made++) yield piece;
      }
      const { server, port } = await serveRaw({}, ({ path }) => {
        const count = Number(path.slice(1));
        const length = framing === 'in chunks' ? undefined : count * piece.length;
        return { headers: { connection: 'close', 'content-length': length }, body: pieces(count) };
      });
      const ask = (count) => {
        const socket = net.connect(port, '127.0.0.1').pause();
        socket.write(head(`GET /${count}`));
        return socket;
      };
      // A client that never reads shows how many pieces fit into the kernel's buffers and the backend's.
      const probe = ask(10_000);
      await once(probe, 'readable');
      const capacity = await standstill(() => made);
      probe.destroy();
      const counts = Array.from({ length: 30 }, (_, index) => Math.max(capacity - index, 1));
      const clients = counts.map(ask);
      await Promise.all(clients.map((client) => once(client, 'readable')));
      await standstill(() => made);
      const closing = server.close();
      const outcomes = clients.map(async (client) => {
        let [count, tail] = [0, ''];
        for await (const bytes of client) {
          const text = bytes.toString('latin1');
          count += text.replace(/[^~]+/g, '').length;
          tail = (tail + text).slice(-8);
          if (tail === '~\r\n0\r\n\r\n') break;
        }
        return [count / piece.length, tail];
      });
      const ending = framing === 'in chunks' ? '~\r\n0\r\n\r\n' : '~'.repeat(8);
      expect(await Promise.all(outcomes)).toEqual(counts.map((count) => [count, ending]));
      await closing;
    });
  }
});
