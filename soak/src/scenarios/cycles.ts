// 100,000 TCP connections and 5,000 WebSockets come and go, and leave nothing behind.
import assert from 'node:assert/strict';
import { Handle, line, now, tcpServer, wsServer } from '@anyevent/core';
import { inParallel } from '../harness/in-parallel.js';
import { serveLines } from '../harness/line-server.js';
import { Peer } from '../harness/peer.js';
import { count, MiB, report } from '../harness/report.js';
import { expectReturnTo, measureResources } from '../harness/resources.js';

/** All connections share this signal, so that a listener left on it shows as a leak. */
const { signal } = new AbortController();

async function connectToPeer(port: number, index: number): Promise<void> {
  const handle = new Handle({ connect: { host: '127.0.0.1', port }, timeout: 60_000, signal });
  handle.pushWrite(line(), `call ${index}`);
  assert.equal(await handle.read(line(), { signal }), `call ${index}`);
  if (index % 4 === 0) handle.destroy();
  else await handle.close();
}

export async function run(scale: number): Promise<void> {
  const peer = new Peer();
  const peerPort = await peer.call('serveCycles');
  const [tcp, ws] = [await tcpServer({}, serveLines), await wsServer({}, serveLines)];
  const cycle = async (total: number): Promise<void> => {
    await peer.call('connectMany', 'tcp', tcp.address.port, total / 2);
    await inParallel(total / 2, 32, (index) => connectToPeer(peerPort, index));
    await peer.call('connectMany', 'ws', ws.address.port, total / 20);
  };
  // The first few thousand load code, compile it and fill the host's pools. So does measuring.
  await measureResources();
  await cycle(10_000);
  await peer.call('connectMany', 'ws', ws.address.port, 5000);
  const before = await measureResources();
  const start = now();
  await cycle(100_000 * scale);
  report('cycles', `${count(100_000 * scale)} TCP and ${count(5000 * scale)} WebSocket, in ${count(now() - start)} ms`);
  await expectReturnTo(before, MiB);
  tcp.stop();
  ws.stop();
  await peer.kill();
}
