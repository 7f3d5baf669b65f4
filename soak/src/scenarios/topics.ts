// One server publishes to subscribers that change their topics, stall, close and reset.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { type HttpServer, httpServer, type MessageSocket, timer } from '@anyevent/core';
import { residentPeaks } from '../harness/memory.js';
import { Peer } from '../harness/peer.js';
import { count, KiB, MiB, mebibytes, report, Tally } from '../harness/report.js';
import { expectReturnTo, measureResources } from '../harness/resources.js';
import { BULK_TOPIC, TOPICS, type TopicEvent } from '../harness/topics-protocol.js';

/** The most that memory may grow from the first half of the run to the second. */
const MAX_GROWTH = 64 * MiB;

class Publisher {
  readonly endings = new Tally();
  private readonly serials = new Map<string, number>();

  async serve(socket: MessageSocket): Promise<void> {
    socket.readEach((command) => {
      const [joins, topic] = [command[0] === '+', String(command).slice(1)];
      if (joins) socket.subscribe(topic);
      else socket.unsubscribe(topic);
      socket.send(this.format(joins ? 'subscribed' : 'unsubscribed', topic));
    });
    const { code, error } = await socket.closed;
    this.endings.add(error?.code ?? String(code));
  }

  publishBurst(server: HttpServer): void {
    const publish = (topic: string, size: number): void => {
      const text = this.format('message', topic, 'é'.repeat(size / 2));
      server.publish(topic, randomInt(2) === 0 ? text : Buffer.from(text));
      this.serials.set(topic, (this.serials.get(topic) ?? 0) + 1);
    };
    const topic = TOPICS[randomInt(TOPICS.length)] as string;
    for (let left = randomInt(1, 12); left > 0; left--) publish(topic, randomInt(randomInt(50) === 0 ? 40 * KiB : 200));
    publish(BULK_TOPIC, 100 * KiB);
  }

  private format(kind: TopicEvent['kind'], topic: string, padding = ''): string {
    return JSON.stringify({ kind, topic, serial: this.serials.get(topic) ?? 0, padding } satisfies TopicEvent);
  }
}

export async function run(scale: number): Promise<void> {
  const publisher = new Publisher();
  const server = await httpServer({ webSocket: { maxWriteBuffer: 4 * MiB } }, () => ({
    webSocket: (socket) => publisher.serve(socket),
  }));
  const clients = new Tally();
  const load = async (ms: number): Promise<void> => {
    using _ = timer(0, () => publisher.publishBurst(server), { interval: 10 });
    const peer = new Peer();
    const counts = await peer.call('runSubscribers', server.address.port, Math.max(10, Math.ceil(300 * scale)), ms);
    for (const [name, amount] of Object.entries(counts)) clients.add(name, amount);
    await peer.kill();
  };
  await load(5000 * scale);
  const before = await measureResources();

  const [early, late] = await residentPeaks(() => load(30_000 * scale));

  report('the clients counted', String(clients));
  report('sockets ended with', String(publisher.endings));
  report('resident memory', `peaks of ${mebibytes(early)} and ${mebibytes(late)} in each half`);
  await expectReturnTo(before, 4 * MiB);
  const { ENOSPC: aborted = 0 } = publisher.endings.counts;
  assert(clients.counts.message && aborted, 'no message arrived, or no subscriber was aborted');
  assert.equal(aborted, clients.counts.stallUntilAborted, `${count(aborted)} subscribers were aborted with ENOSPC`);
  for (const ending of Object.keys(publisher.endings.counts)) assert.match(ending, /^(1000|ENOSPC|ECONNRESET)$/);
  for (const topic of [...TOPICS, BULK_TOPIC]) assert.equal(server.subscriberCount(topic), 0, `${topic} is not empty`);
  assert(late - early <= MAX_GROWTH, `memory grew by more than ${mebibytes(MAX_GROWTH)}`);
  await server.close();
}
