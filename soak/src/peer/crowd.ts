// Many clients of an echo server, each of which misbehaves now and then, and is replaced when it ends.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkBody, MAX_PAYLOAD, makeFrame } from '../harness/frames.js';
import { Tally } from '../harness/report.js';
import { dialTcp, dialWs, type Link } from './sockets.js';

const tally = new Tally();
const signals = new EventEmitter();
const started = once(signals, 'start');
let finishing = false;
let clients: Promise<void>[] = [];

class Client {
  private readonly link: Link;
  private readonly isTcp: boolean;
  private unparsed: Buffer = Buffer.alloc(0);
  private sent = 0;
  private echoed = 0;
  private leaving = false;

  constructor(link: Link, isTcp: boolean) {
    this.link = link;
    this.isTcp = isTcp;
    link.stream.on('data', (bytes: Buffer) => this.parse(bytes));
    link.stream.on('end', () => assert(this.leaving, 'the server ended a healthy connection'));
  }

  async live(): Promise<void> {
    await started;
    while (!finishing) {
      await sleep(randomInt(3000));
      for (let left = randomInt(1, 4); left > 0; left--) this.send(randomInt(100) === 0 ? 65_536 : 512);
      const fate = randomInt(1000);
      if (fate < 10) return this.reset();
      if (fate < 20) break;
      if (fate < 25) await this.stall(randomInt(20) === 0);
    }
    await this.leave();
  }

  private send(maxSize: number): void {
    this.link.stream.write(makeFrame(this.sent++, randomInt(maxSize)));
  }

  private parse(bytes: Buffer): void {
    let rest = Buffer.concat([this.unparsed, bytes]);
    while (rest.length >= 4 && rest.length >= 4 + rest.readUInt32BE()) {
      const end = 4 + rest.readUInt32BE();
      checkBody(rest.subarray(4, end), this.echoed++);
      rest = rest.subarray(end);
    }
    this.unparsed = rest;
  }

  /** In the middle of a frame. */
  private reset(): void {
    tally.add('resets');
    this.leaving = true;
    this.link.stream.write(makeFrame(this.sent, 100).subarray(0, 50));
    this.link.cut();
  }

  /** Stops reading. A flood is more than the kernel holds, so that the server has to stop reading too. */
  private async stall(flood: boolean): Promise<void> {
    tally.add('stalls');
    this.link.stream.pause();
    for (let left = flood && this.isTcp ? 64 : 1; left > 0; left--) this.send(MAX_PAYLOAD);
    await sleep(randomInt(1000, 5000));
    this.link.stream.resume();
  }

  /** Over TCP it half-closes, with echoes still owed. A WebSocket cannot, and waits for them first. */
  private async leave(): Promise<void> {
    const { stream } = this.link;
    while (!this.isTcp && this.echoed < this.sent) await once(stream, 'data');
    this.leaving = true;
    await once(stream.end(), 'close');
    assert.deepEqual([this.echoed, this.unparsed.length], [this.sent, 0], 'a clean close lost frames');
    tally.add(this.isTcp ? 'half-closes' : 'WebSocket closes');
  }
}

/** Connects the clients, which stay silent until `startCrowd`. One in five uses WebSocket. */
export function gatherCrowd(ports: { tcp: number; ws: number }, size: number): void {
  clients = Array.from({ length: size }, async (_, index) => {
    const isTcp = index % 5 > 0;
    await sleep(2 * index);
    while (!finishing) await new Client(await (isTcp ? dialTcp(ports.tcp) : dialWs(ports.ws)), isTcp).live();
  });
}

export function startCrowd(): void {
  signals.emit('start');
}

export function crowdTally(): Record<string, number> {
  return tally.counts;
}

/** Ready when every client has closed cleanly, with all its echoes. */
export async function finishCrowd(): Promise<void> {
  finishing = true;
  await Promise.all(clients);
}
