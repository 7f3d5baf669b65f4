import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import WebSocket from 'ws';
import { check, HOST } from '../measure.js';
import { SAMPLES } from '../samples.js';

interface Client {
  send(bytes: Buffer): void;
  readonly events: NodeJS.EventEmitter;
  readonly dataEvent: string;
}

export type Protocol = 'tcp' | 'tls' | 'ws';

async function connect(protocol: Protocol, port: number): Promise<Client> {
  if (protocol === 'ws') {
    const socket = new WebSocket(`ws://${HOST}:${port}`, { perMessageDeflate: false });
    await once(socket, 'open');
    return { send: (bytes) => socket.send(bytes), events: socket, dataEvent: 'message' };
  }
  const tcp = net.connect({ host: HOST, port, noDelay: true });
  await once(tcp, 'connect');
  const socket = protocol === 'tls' ? tls.connect({ socket: tcp, rejectUnauthorized: false }) : tcp;
  return { send: (bytes) => socket.write(bytes), events: socket, dataEvent: 'data' };
}

/** Sends `count` lines, `inFlight` at a time, and checks every echo. The connection stays open. */
export async function exchange(protocol: Protocol, port: number, count: number, inFlight: number): Promise<void> {
  const batch = Buffer.alloc(SAMPLES.ascii.length * inFlight, SAMPLES.ascii);
  const client = await connect(protocol, port);
  let left = count;
  let echoed = 0;
  await new Promise<void>((resolve) => {
    client.events.on('error', () => {});
    client.events.on(client.dataEvent, (bytes: Buffer) => {
      check('the echo', bytes.compare(batch, echoed, echoed + bytes.length), 0);
      echoed = (echoed + bytes.length) % batch.length;
      if (echoed > 0) return;
      left -= inFlight;
      if (left > 0) client.send(batch);
      else resolve();
    });
    client.send(batch);
  });
}

/** Opens `count` connections, each of which has one line echoed and then stays idle. */
export async function openIdle(protocol: Protocol, port: number, count: number): Promise<void> {
  for (let opened = 0; opened < count; opened++) await exchange(protocol, port, 1, 1);
}
