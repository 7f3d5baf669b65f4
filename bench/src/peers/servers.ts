import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { listen } from '../measure.js';
import { HTTP_BODY, SAMPLES, type Sample } from '../samples.js';

const PER_WRITE = 5000;

/** Sends `count` copies of a sample to each client, as fast as it reads. */
export function source(sample: Sample, count: number): Promise<number> {
  const block = Buffer.alloc(SAMPLES[sample].length * PER_WRITE, SAMPLES[sample]);
  return listen(
    net.createServer(async (socket) => {
      for (let sent = 0; sent < count; sent += PER_WRITE) if (!socket.write(block)) await once(socket, 'drain');
      socket.end();
    }),
  );
}

export function echo(): Promise<number> {
  return listen(net.createServer({ noDelay: true }, (socket) => socket.on('error', () => {}).pipe(socket)));
}

export function web(): Promise<number> {
  return listen(http.createServer((_, response) => response.setHeader('content-type', 'text/plain').end(HTTP_BODY)));
}
