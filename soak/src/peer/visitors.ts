// Many HTTP and WebSocket clients, each of which misbehaves now and then, and is replaced when it ends.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tally } from '../harness/report.js';
import { HttpVisitor } from './http-visitor.js';
import { SocketVisitor } from './socket-visitor.js';
import type { Visitor } from './visitor.js';

const tally = new Tally();
let finishing = false;
let places: Promise<void>[] = [];

/** The odds are in thousandths. */
function nextStep(): keyof Visitor {
  const fate = randomInt(1000);
  if (fate < 10) return 'reset';
  if (fate < 20) return 'leave';
  if (fate < 22) return 'flood';
  return fate < 32 ? 'stall' : 'talk';
}

async function live(visitor: Visitor): Promise<void> {
  for (let step: keyof Visitor = 'talk'; !finishing; step = nextStep()) {
    await visitor[step]();
    tally.add(step);
    if (step !== 'talk' && step !== 'stall') break;
    await sleep(randomInt(4000));
  }
  await visitor.leave();
}

/** Half of them use WebSocket. */
export function startVisitors(port: number, size: number): void {
  finishing = false;
  places = Array.from({ length: size }, async (_, index) => {
    await sleep(10 * index);
    while (!finishing) await live(index % 2 === 0 ? new HttpVisitor(port) : await SocketVisitor.connect(port));
  });
}

/** Ready when every client has left, with all its echoes. Gives the count of each step. */
export async function finishVisitors(): Promise<Record<string, number>> {
  finishing = true;
  await Promise.all(places);
  return tally.counts;
}
