// Many HTTP and WebSocket clients, each of which misbehaves now and then, and is replaced when it ends.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tally } from '../harness/report.js';
import { HttpLoadClient } from './http-load-client.js';
import type { LoadClient } from './load-client.js';
import { WebSocketLoadClient } from './websocket-load-client.js';

/** How many clients may be connecting at once. If the server's queue overflowed, the kernel would reset some. */
const MAX_CONNECTING = 64;

const tally = new Tally();
let finishing = false;
/** The number of clients that are connecting or waiting to connect. */
let connecting = 0;
let clientLoops: Promise<void>[] = [];

/** The odds are in thousandths. */
function nextStep(): Exclude<keyof LoadClient, 'stepDelay'> {
  // Node 20 accepts one connection in each turn of its loop. On a busy machine, clients could leave faster than that.
  if (connecting > MAX_CONNECTING / 4) return 'exchange';
  const roll = randomInt(1000);
  if (roll < 20) return 'reset';
  if (roll < 30) return 'leave';
  if (roll < 35) return 'flood';
  return roll < 65 ? 'stall' : 'exchange';
}

/** Connects a client and makes one exchange, which shows that the server has accepted it. */
async function connectClient(port: number, speaksHttp: boolean): Promise<LoadClient> {
  const client = speaksHttp ? new HttpLoadClient(port) : await WebSocketLoadClient.connect(port);
  await client.exchange();
  return client;
}

async function runUntilDone(client: LoadClient): Promise<void> {
  while (!finishing) {
    const idleSince = Date.now();
    await sleep(randomInt(...client.stepDelay));
    const step = nextStep();
    await client[step]().catch((cause) => {
      throw new Error(`'${step}' failed, ${Date.now() - idleSince} ms after this client's last step`, { cause });
    });
    tally.add(step);
    if (step !== 'exchange' && step !== 'stall') break;
  }
  await client.leave();
}

/** The first two thirds use WebSocket. */
export function startLoadClients(port: number, size: number): void {
  const connectQueues: Promise<unknown>[] = [];
  clientLoops = Array.from({ length: size }, async (_, index) => {
    while (!finishing) {
      const connected = Promise.resolve(connectQueues[index % MAX_CONNECTING]).then(() =>
        connectClient(port, index >= (2 * size) / 3),
      );
      connectQueues[index % MAX_CONNECTING] = connected;
      connecting++;
      const client = await connected;
      connecting--;
      await runUntilDone(client);
    }
  });
}

/** Ready when every client has left, with all its echoes. Returns the count of each step. */
export async function finishLoadClients(): Promise<Record<string, number>> {
  finishing = true;
  await Promise.all(clientLoops);
  return tally.counts;
}
