// The clients of the `topics` scenario. Each checks that it gets exactly the messages of its subscriptions.
import assert from 'node:assert/strict';
import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { Tally } from '../harness/report.js';
import { BULK_TOPIC, TOPICS, type TopicEvent } from '../harness/topics-protocol.js';
import { LOOPBACK } from './sockets.js';

const ABORTED = 1006;

class Subscriber {
  /** The number of the next message, for each confirmed subscription. */
  private readonly expected = new Map<string, number>();
  private readonly requested = new Set<string>();
  private readonly socket: WebSocket;
  private readonly tally: Tally;
  private isLeaving = false;

  constructor(socket: WebSocket, tally: Tally) {
    this.socket = socket;
    this.tally = tally;
    socket.on('message', (data) => this.check(JSON.parse(String(data))));
    socket.on('close', (code) => assert(this.isLeaving, `the server ended a healthy subscriber, with ${code}`));
  }

  /** Subscribes to a topic or leaves it. */
  toggle(topic: string): void {
    const wasSubscribed = this.requested.delete(topic);
    if (!wasSubscribed) this.requested.add(topic);
    this.socket.send(`${wasSubscribed ? '-' : '+'}${topic}`);
  }

  async pause(ms: number): Promise<void> {
    this.socket.pause();
    await sleep(ms);
    this.socket.resume();
  }

  /** Stops reading until the server has aborted the connection, which a failed ping shows. */
  async stallUntilAborted(): Promise<void> {
    this.isLeaving = true;
    this.socket.pause();
    this.toggle(BULK_TOPIC);
    const pings = setInterval(() => this.socket.ping(), 100);
    const [code] = await once(this.socket, 'close');
    clearInterval(pings);
    assert.equal(code, ABORTED);
  }

  /** Ends every subscription first, because the confirmations show that no last message is missing. */
  async close(): Promise<void> {
    for (const topic of [...this.requested]) this.toggle(topic);
    // The answers come in order, so one for a new topic follows all the others.
    const last = randomUUID();
    this.toggle(last);
    while (!this.expected.has(last)) await once(this.socket, 'message');
    this.isLeaving = true;
    this.socket.close(1000);
    assert.equal((await once(this.socket, 'close'))[0], 1000);
  }

  reset(): void {
    this.isLeaving = true;
    this.socket.terminate();
  }

  private check({ kind, topic, serial }: TopicEvent): void {
    const expected = kind === 'subscribed' ? undefined : serial;
    assert.equal(this.expected.get(topic), expected, `a message of ${topic} was lost, repeated or not subscribed to`);
    if (kind === 'unsubscribed') this.expected.delete(topic);
    else this.expected.set(topic, kind === 'message' ? serial + 1 : serial);
    this.tally.add(kind);
  }
}

/** Connects, acts at random until it leaves or `end` has passed, and counts how it left. */
async function visit(port: number, end: number, tally: Tally, stalls: boolean): Promise<void> {
  const socket = new WebSocket(`ws://${LOOPBACK}:${port}/`);
  await once(socket, 'open');
  const subscriber = new Subscriber(socket, tally);
  for (let steps = randomInt(stalls ? 5 : 60); steps >= 0 && Date.now() < end; steps--) {
    const choice = randomInt(20);
    if (choice === 0) await subscriber.pause(randomInt(1000));
    else subscriber.toggle(choice < 6 ? randomUUID() : (TOPICS[randomInt(TOPICS.length)] as string));
    await sleep(randomInt(200));
  }
  const ending = stalls ? 'stallUntilAborted' : randomInt(4) === 0 ? 'reset' : 'close';
  await subscriber[ending]();
  tally.add(ending);
}

/** Keeps `count` subscribers connected for `ms`, of which two stall for good. Returns what they counted. */
export async function runSubscribers(port: number, count: number, ms: number): Promise<Record<string, number>> {
  const [tally, end] = [new Tally(), Date.now() + ms];
  const keepVisiting = async (index: number): Promise<void> => {
    while (Date.now() < end) await visit(port, end, tally, index < 2);
  };
  await Promise.all(Array.from({ length: count }, (_, index) => keepVisiting(index)));
  return tally.counts;
}
