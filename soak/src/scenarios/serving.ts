// One port holds 5,000 HTTP and WebSocket clients for a minute, while they stall, reset, flood and get killed.
import assert from 'node:assert/strict';
import {
  httpServer,
  type MessageSocket,
  type ServerReply,
  type ServerRequest,
  setLogger,
  sleep,
  timer,
} from '@anyevent/core';
import { checkBody } from '../harness/frames.js';
import { residentPeaks } from '../harness/memory.js';
import { Peer } from '../harness/peer.js';
import { count, MiB, mebibytes, report, Tally } from '../harness/report.js';
import { countOpen, expectReturnTo, measureResources, waitFor } from '../harness/resources.js';
import { FEED, MAX_SIZE, makeBody } from '../harness/serving-protocol.js';

/** The number of peer processes that share the clients. An extra one adds a tenth more clients, and is killed. */
const PEERS = 4;
/** The most that memory may grow from the first half of the run to the second. */
const MAX_GROWTH = 64 * MiB;

class TestServer {
  readonly endings = new Tally();
  requests = 0;
  messages = 0;
  /** Handlers, feeds and sockets that have begun and not ended. */
  unfinished = 0;

  readonly handle = (request: ServerRequest): ServerReply | Promise<ServerReply> => {
    this.requests++;
    if (request.path === '/echo') return this.echoBody(request);
    if (request.path === '/messages') return { webSocket: (socket) => this.echoMessages(socket) };
    return { body: request.path === '/feed' ? this.feed() : request.path };
  };

  private async echoBody(request: ServerRequest): Promise<ServerReply> {
    using _ = this.count();
    const serial = Number(request.query.get('serial'));
    if (serial % 3 === 1) await sleep(10);
    const body = await request.body();
    checkBody(body, serial);
    return { body };
  }

  private async *feed(): AsyncGenerator<Uint8Array> {
    using _ = this.count();
    for (let serial = 0; serial < FEED.frames; serial++) yield makeBody(serial, FEED.size - 8);
  }

  private async echoMessages(socket: MessageSocket): Promise<void> {
    using _ = this.count();
    try {
      for await (const message of socket) {
        this.messages++;
        if (!socket.send(message)) await socket.drained();
      }
    } catch {
      // `closed` tells why.
    }
    const { code, error } = await socket.closed;
    this.endings.add(code === 1006 ? `${error?.code}` : `${code}`);
  }

  private count(): Disposable {
    this.unfinished++;
    return { [Symbol.dispose]: () => void this.unfinished-- };
  }
}

async function runClients(
  port: number,
  total: number,
  ms: number,
): Promise<{ steps: Tally; open: number[]; peaks: number[] }> {
  const [victim, ...peers] = Array.from({ length: PEERS + 1 }, () => new Peer()) as [Peer, ...Peer[]];
  const idle = countOpen().descriptors;
  const connections = (): number => countOpen().descriptors - idle;
  for (const peer of peers) peer.call('startLoadClients', port, Math.ceil(total / PEERS));
  victim.call('startLoadClients', port, Math.ceil(total / 10));
  await waitFor(() => connections() >= 1.05 * total, 180_000);

  const open: number[] = [];
  const sampler = timer(0, () => open.push(connections()), { interval: 1000 });
  const peaks = await residentPeaks(() => sleep(ms));
  sampler.stop();
  await victim.kill();
  const steps = new Tally();
  for (const counts of await Promise.all(peers.map((peer) => peer.call('finishLoadClients')))) {
    for (const [name, amount] of Object.entries(counts)) steps.add(name, amount);
  }
  await Promise.all(peers.map((peer) => peer.kill()));
  return { steps, open: open.sort((a, b) => a - b), peaks };
}

export async function run(scale: number): Promise<void> {
  const logged: string[] = [];
  setLogger({ error: (line) => logged.push(line), warn: (line) => logged.push(line) });
  const app = new TestServer();
  const server = await httpServer({ maxBodySize: MAX_SIZE, webSocket: { maxMessageSize: MAX_SIZE } }, app.handle);
  await runClients(server.address.port, 200 * scale, 5000 * scale);
  const before = await measureResources();

  const { steps, open, peaks } = await runClients(server.address.port, 5000 * scale, 60_000 * scale);

  const [fewest = 0, median = 0] = [open[0], open[open.length >> 1]];
  const [early = 0, late = 0] = peaks;
  report('open at once', `fewest ${count(fewest)}, median ${count(median)}`);
  report('served', `${count(app.requests)} requests, ${count(app.messages)} messages`);
  report('the clients made', String(steps));
  report('WebSockets ended with', String(app.endings));
  report('resident memory', `peaks of ${mebibytes(early)} and ${mebibytes(late)} in each half`);
  assert(median >= 5000 * scale, 'too few connections stayed open');
  for (const ending of Object.keys(app.endings.counts)) assert.match(ending, /^(1000|1009|ECONNRESET|EPIPE)$/);
  await expectReturnTo(before, 4 * MiB);
  assert.equal(app.unfinished, 0, 'handlers, feeds or sockets never ended');
  assert.deepEqual(logged, [], "a client's fault was logged");
  assert(late - early <= MAX_GROWTH, `memory grew by more than ${mebibytes(MAX_GROWTH)}`);
  await server.close();
}
