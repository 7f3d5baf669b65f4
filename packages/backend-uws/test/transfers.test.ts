// Replies of every shape and size to clients that read in fits and starts: each byte must arrive, whatever uWS buffers.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { uwsBackend } from '@anyevent/backend-uws';
import { httpServer, sleep } from '@anyevent/core';
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { testOn } from '../../../test/support/backends.ts';
import { certificate } from '../../../test/support/certificate.ts';
import { uwsMissing } from '../../../test/support/uws.ts';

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
});
