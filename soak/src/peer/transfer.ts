// The two ends of a bulk transfer. The reader answers with the size and the CRC-32 of what it got.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Checksum } from '../harness/checksum.js';
import { MiB } from '../harness/report.js';
import { dialTcp, LOOPBACK, listen } from './sockets.js';

const MISMATCH = 'the reader got other bytes than were sent';

/** Returns the port. */
export function serveSlowly(): Promise<number> {
  return listen(async (socket) => {
    socket.allowHalfOpen = true;
    socket.end(await new Checksum().consumeSlowly(socket.iterator({ destroyOnReturn: false })));
  });
}

/** Writes as fast as it can, half-closes, and checks the answer. */
export async function pump(port: number, mebibytes: number): Promise<void> {
  const [{ stream }, sent] = [await dialTcp(port), new Checksum()];
  await pipeline(sent.produce(mebibytes), stream);
  assert.equal(await text(stream), String(sent), MISMATCH);
}

/** Like `pump`, but in a request body, either with a declared length or chunked. */
export async function upload(port: number, mebibytes: number, chunked: boolean): Promise<void> {
  const headers = chunked ? {} : { 'content-length': mebibytes * MiB };
  const [outgoing, sent] = [request({ host: LOOPBACK, port, method: 'PUT', headers }), new Checksum()];
  const [[response]] = await Promise.all([once(outgoing, 'response'), pipeline(sent.produce(mebibytes), outgoing)]);
  assert.equal(await text(response), String(sent), MISMATCH);
}

/** Reads a response slowly, and returns its summary. */
export async function download(port: number, path: string): Promise<string> {
  const [response] = await once(request({ host: LOOPBACK, port, path }).end(), 'response');
  return new Checksum().consumeSlowly(response);
}
