import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { HOST, listen } from '../measure.js';
import { HTTP_BODY, SAMPLES, type Sample } from '../samples.js';

const PER_WRITE = 5000;

/** Sends `count` copies of a sample, as fast as the other side reads. */
async function sendSamples(socket: net.Socket, sample: Sample, count: number): Promise<void> {
  const block = Buffer.alloc(SAMPLES[sample].length * PER_WRITE, SAMPLES[sample]);
  for (let sent = 0; sent < count; sent += PER_WRITE) if (!socket.write(block)) await once(socket, 'drain');
  socket.end();
}

export function source(sample: Sample, count: number): Promise<number> {
  return listen(net.createServer((socket) => sendSamples(socket, sample, count)));
}

/** Like `source`, but connects to `port` instead of listening. */
export function upload(port: number, sample: Sample, count: number): Promise<void> {
  return sendSamples(net.connect(port, HOST), sample, count);
}

export function echo(): Promise<number> {
  return listen(net.createServer({ noDelay: true }, (socket) => socket.on('error', () => {}).pipe(socket)));
}

/** Starts an HTTP server, or an HTTPS server if `pem` holds a key and its certificate. */
export function web(pem?: string): Promise<number> {
  const answer: http.RequestListener = (_, response) => response.setHeader('content-type', 'text/plain').end(HTTP_BODY);
  return listen(pem ? https.createServer({ key: pem, cert: pem }, answer) : http.createServer(answer));
}
