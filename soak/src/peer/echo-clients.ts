// Many clients of an echo server, each of which misbehaves now and then, and is replaced when it ends.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkBody, MAX_PAYLOAD, makeFrame } from '../harness/frames.js';
import { Tally } from '../harness/report.js';
import { dialTcp, dialWs, type PeerConnection } from './sockets.js';

const tally = new Tally();
const signals = new EventEmitter();
const started = once(signals, 'start');
let finishing = false;
let clients: Promise<void>[] = [];

class EchoClient {
  private readonly connection: PeerConnection;
  private readonly isTcp: boolean;
  private unparsed: Buffer = Buffer.alloc(0);
  private sent = 0;
  private echoed = 0;
  private leaving = false;

  constructor(connection: PeerConnection, isTcp: boolean) {
    this.connection = connection;
    this.isTcp = isTcp;
    connection.stream.on('data', (bytes: Buffer) => this.parse(bytes));
    connection.stream.on('end', () => assert(this.leaving, 'the server ended a healthy connection'));
  }

  async runUntilDone(): Promise<void> {
    await started;
    while (!finishing) {
      await sleep(randomInt(3000));
      for (let left = randomInt(1, 4); left > 0; left--) this.send(randomInt(100) === 0 ? 65_536 : 512);
      const roll = randomInt(1000);
      if (roll < 10) return this.reset();
      if (roll < 20) break;
      if (roll < 25) await this.stall(randomInt(20) === 0);
    }
    await this.leave();
  }

  private send(maxSize: number): void {
    this.connection.stream.write(makeFrame(this.sent++, randomInt(maxSize)));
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

  /** Resets the connection in the middle of a frame. */
  private reset(): void {
    tally.add('resets');
    this.leaving = true;
    this.connection.stream.write(makeFrame(this.sent, 100).subarray(0, 50));
    this.connection.abort();
  }

  /** Stops reading. A flood is more than the kernel holds, so that the server has to stop reading too. */
  private async stall(flood: boolean): Promise<void> {
    tally.add('stalls');
    this.connection.stream.pause();
    for (let left = flood && this.isTcp ? 64 : 1; left > 0; left--) this.send(MAX_PAYLOAD);
    await sleep(randomInt(1000, 5000));
    this.connection.stream.resume();
  }

  /** A TCP client half-closes with echoes still pending. A WebSocket cannot half-close, so it waits for them first. */
  private async leave(): Promise<void> {
    const { stream } = this.connection;
    while (!this.isTcp && this.echoed < this.sent) await once(stream, 'data');
    this.leaving = true;
    await once(stream.end(), 'close');
    assert.deepEqual([this.echoed, this.unparsed.length], [this.sent, 0], 'a clean close lost frames');
    tally.add(this.isTcp ? 'half-closes' : 'WebSocket closes');
  }
}

/** Connects the clients, which stay silent until `startEchoClients`. One in five uses WebSocket. */
export function connectEchoClients(ports: { tcp: number; ws: number }, size: number): void {
  clients = Array.from({ length: size }, async (_, index) => {
    const isTcp = index % 5 > 0;
    await sleep(2 * index);
    while (!finishing)
      await new EchoClient(await (isTcp ? dialTcp(ports.tcp) : dialWs(ports.ws)), isTcp).runUntilDone();
  });
}

export function startEchoClients(): void {
  signals.emit('start');
}

export function echoClientTally(): Record<string, number> {
  return tally.counts;
}

/** Ready when every client has closed cleanly, with all its echoes. */
export async function finishEchoClients(): Promise<void> {
  finishing = true;
  await Promise.all(clients);
}
