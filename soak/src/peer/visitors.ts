// Many HTTP and WebSocket clients, each of which misbehaves now and then, and is replaced when it ends.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tally } from '../harness/report.js';
import { HttpVisitor } from './http-visitor.js';
import { SocketVisitor } from './socket-visitor.js';
import type { Visitor } from './visitor.js';

/** How many clients may be connecting at once. If the server's queue overflowed, the kernel would reset some. */
const DOORS = 64;

const tally = new Tally();
let finishing = false;
/** Clients that are connecting, or wait for their turn to. */
let arriving = 0;
let places: Promise<void>[] = [];

/** The odds are in thousandths. */
function nextStep(): Exclude<keyof Visitor, 'pace'> {
  // Node 20 accepts one connection in each turn of its loop. A crowd that left faster would shrink on a busy machine.
  if (arriving > DOORS / 4) return 'talk';
  const fate = randomInt(1000);
  if (fate < 20) return 'reset';
  if (fate < 30) return 'leave';
  if (fate < 35) return 'flood';
  return fate < 65 ? 'stall' : 'talk';
}

/** Its first step is to talk, which shows that the server has accepted it. */
async function arrive(port: number, speaksHttp: boolean): Promise<Visitor> {
  const visitor = speaksHttp ? new HttpVisitor(port) : await SocketVisitor.connect(port);
  await visitor.talk();
  return visitor;
}

async function live(visitor: Visitor): Promise<void> {
  while (!finishing) {
    const idleSince = Date.now();
    await sleep(randomInt(...visitor.pace));
    const step = nextStep();
    await visitor[step]().catch((cause) => {
      throw new Error(`'${step}' failed, ${Date.now() - idleSince} ms after this client's last step`, { cause });
    });
    tally.add(step);
    if (step !== 'talk' && step !== 'stall') break;
  }
  await visitor.leave();
}

/** The first two thirds use WebSocket. */
export function startVisitors(port: number, size: number): void {
  const doors: Promise<unknown>[] = [];
  places = Array.from({ length: size }, async (_, index) => {
    while (!finishing) {
      const arrival = Promise.resolve(doors[index % DOORS]).then(() => arrive(port, index >= (2 * size) / 3));
      doors[index % DOORS] = arrival;
      arriving++;
      const visitor = await arrival;
      arriving--;
      await live(visitor);
    }
  });
}

/** Ready when every client has left, with all its echoes. Gives the count of each step. */
export async function finishVisitors(): Promise<Record<string, number>> {
  finishing = true;
  await Promise.all(places);
  return tally.counts;
}
