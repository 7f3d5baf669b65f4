// Bodies of 1 GiB go from a fast writer to a slow reader, up and down, and the server's memory stays flat.
import assert from 'node:assert/strict';
import { chunk, Handle, httpServer, now } from '@anyevent/core';
import { Checksum } from '../harness/checksum.js';
import { residentPeaks } from '../harness/memory.js';
import { Peer } from '../harness/peer.js';
import { count, KiB, MiB, mebibytes, report } from '../harness/report.js';

const MAX_GROWTH = 128 * MiB;

export async function run(scale: number): Promise<void> {
  const size = Math.ceil(1024 * scale);
  let sent = new Checksum();
  const server = await httpServer({ maxBodySize: size * MiB }, async (request) => {
    if (request.method === 'PUT') {
      using body = new Handle({ stream: request.stream() });
      return { body: await new Checksum().consumeSlowly(body.frames(chunk(64 * KiB))) };
    }
    sent = new Checksum();
    return { headers: request.path === '/sized' ? { 'content-length': size * MiB } : {}, body: sent.produce(size) };
  });
  const [peer, { port }] = [new Peer(), server.address];
  const download = async (path: string): Promise<void> =>
    assert.equal(await peer.call('download', port, path), String(sent), 'the client got other bytes than were sent');
  const transfers = {
    'upload with a length': (): Promise<void> => peer.call('upload', port, size, false),
    'upload in chunks': (): Promise<void> => peer.call('upload', port, size, true),
    'download with a length': (): Promise<void> => download('/sized'),
    'download in chunks': (): Promise<void> => download('/'),
  };

  const idle = process.memoryUsage.rss();
  report('each transfer', `${mebibytes(size * MiB)}, with ${mebibytes(idle)} resident before the first`);
  for (const [name, transfer] of Object.entries(transfers)) {
    const start = now();
    const peaks = await residentPeaks(transfer);
    report(name, `${count(now() - start)} ms, peaks of ${peaks.map(mebibytes).join(' and ')} in each half`);
    assert(Math.max(...peaks) - idle <= MAX_GROWTH, `memory grew by more than ${mebibytes(MAX_GROWTH)}`);
  }
  await server.close();
  await peer.kill();
}
