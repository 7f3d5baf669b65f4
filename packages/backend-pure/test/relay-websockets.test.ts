import http from 'node:http';
import { pureBackend } from '@anyevent/backend-pure';
import { sleep, wsConnect } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { WebSocketServer } from 'ws';
import { testOn } from '../../../test/support/backends.ts';
import { listen } from '../../../test/support/peers.ts';
import { checkStreams } from '../../../test/support/websocket-checks.ts';
import { acceptedPair, eventually, fill } from '../../../test/support/websockets.ts';

const test = testOn(pureBackend);

describe('an accepted WebSocket stream in the relay thread', () => {
  // The shared check of the linger time fills the socket in one call, but that fills only the relay's window.
  checkStreams((name, body) => name.includes('linger') || test(name, body), acceptedPair);

  test('gives up on a peer that never reads, after the linger time', async () => {
    const { stream, peer } = await acceptedPair();
    peer.pause();
    const block = Buffer.alloc(1 << 20);
    while (fill(stream, block) > 0) await sleep(20);
    stream.close(10);
    await eventually(() => expect(stream.sending).toBe(false));
  });
});

test('a write that was dropped with its socket gets no invented cause', async () => {
  const server = http.createServer();
  new WebSocketServer({ server }).on('connection', (peer) => peer.pause());
  const stream = await wsConnect(`ws://127.0.0.1:${await listen(server)}/`);
  const block = Buffer.alloc(1 << 20);
  while (fill(stream, block) > 0) await sleep(20);
  stream.close(10);
  await eventually(() => expect(stream.sending).toBe(false));
  expect(stream.writeError?.cause).toBeUndefined();
});
