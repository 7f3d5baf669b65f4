// 2 GiB go from a fast writer through a proxy to a slow reader, and the proxy's memory stays flat.
import assert from 'node:assert/strict';
import { Handle, now, tcpServer } from '@anyevent/core';
import { residentPeaks } from '../harness/memory.js';
import { Peer } from '../harness/peer.js';
import { count, MiB, mebibytes, report } from '../harness/report.js';

const MAX_GROWTH = 128 * MiB;

function forward(from: Handle, to: Handle): void {
  from.onRead = (buffer): void => {
    if (!to.pushWrite(buffer.take())) from.stopRead();
  };
  from.onEof = (): void => to.pushShutdown();
  from.onError = (error): never => assert.fail(error);
  to.onDrain = (): void => from.startRead();
}

export async function run(scale: number): Promise<void> {
  const [writer, reader] = [new Peer(), new Peer()];
  const port = await reader.call('serveSlowly');
  const server = await tcpServer({}, (stream) => {
    const [near, far] = [new Handle({ stream }), new Handle({ connect: { host: '127.0.0.1', port } })];
    forward(near, far);
    forward(far, near);
  });
  const idle = process.memoryUsage.rss();
  const [start, size] = [now(), Math.ceil(2048 * scale)];
  const [early, late] = await residentPeaks(() => writer.call('pump', server.address.port, size));

  report('carried', `${mebibytes(size * MiB)} in ${count(now() - start)} ms, with the same CRC-32 at both ends`);
  report(
    'resident memory',
    `${mebibytes(idle)} idle, peaks of ${mebibytes(early)} and ${mebibytes(late)} in each half`,
  );
  assert(Math.max(early, late) - idle <= MAX_GROWTH, `memory grew by more than ${mebibytes(MAX_GROWTH)}`);
  server.stop();
  await Promise.all([writer.kill(), reader.kill()]);
}
