// An echo server holds 5,000 connections for a minute, while its peers reset, stall, half-close and get killed.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { type ByteStream, Handle, lengthPrefixed, now, sleep, tcpServer, timer, wsServer } from '@anyevent/core';
import { checkBody } from '../harness/frames.js';
import { Peer } from '../harness/peer.js';
import { count, MiB, mebibytes, report, Tally } from '../harness/report.js';
import { expectReturnTo, measureResources, waitFor } from '../harness/resources.js';

/** Each peer has a tenth of the connections, and there is one to spare, so that a kill leaves enough. */
const PEERS = 11;
const frame = lengthPrefixed('u32be');

class EchoServer {
  readonly errors = new Tally();
  open = 0;
  frames = 0;
  bytes = 0;
  maxUnsent = 0;

  readonly accept = (stream: ByteStream): void => {
    let serial = 0;
    const handle = new Handle({
      stream,
      onError: ({ code }) => this.errors.add(code),
      onDrain: () => handle.startRead(),
    });
    handle.readEach(frame, (body) => {
      checkBody(body, serial++);
      if (!handle.pushWrite(frame, body)) handle.stopRead();
      this.frames++;
      this.bytes += body.length;
      this.maxUnsent = Math.max(this.maxUnsent, handle.writeBuffered);
    });
    this.open++;
    handle.closed.cb(() => this.open--);
  };
}

async function exchange(
  ports: { tcp: number; ws: number },
  echo: EchoServer,
  total: number,
  ms: number,
): Promise<{ faults: Tally; samples: number[] }> {
  const faults = new Tally();
  const startPeer = (): Peer => {
    const peer = new Peer();
    peer.call('connectEchoClients', ports, Math.ceil((1.02 * total) / (PEERS - 1)));
    return peer;
  };
  const stopPeer = async (peer: Peer): Promise<void> => {
    for (const [name, amount] of Object.entries(await peer.call('echoClientTally'))) faults.add(name, amount);
    await peer.kill();
  };
  const peers = Array.from({ length: PEERS }, startPeer);
  await waitFor(() => echo.open >= total, 60_000);
  assert(echo.open >= total, `only ${echo.open} connections came up`);
  for (const peer of peers) peer.call('startEchoClients');
  const samples: number[] = [];
  const sampler = timer(0, () => samples.push(echo.open), { interval: 250 });
  for (const end = now() + ms; now() < end; faults.add('killed peers')) {
    const replacement = startPeer();
    replacement.call('startEchoClients');
    await sleep(Math.min(randomInt(3000, 10_000), end - now()));
    const [victim] = peers.splice(randomInt(PEERS), 1, replacement);
    await stopPeer(victim as Peer);
  }
  sampler.stop();
  await Promise.all(peers.map((peer) => peer.call('finishEchoClients').then(() => stopPeer(peer))));
  return { faults, samples };
}

export async function run(scale: number): Promise<void> {
  const echo = new EchoServer();
  const servers = [await tcpServer({ backlog: 4096 }, echo.accept), await wsServer({}, echo.accept)] as const;
  const ports = { tcp: servers[0].address.port, ws: servers[1].address.port };
  await exchange(ports, echo, 50, 1000);
  const before = await measureResources();

  const { faults, samples } = await exchange(ports, echo, 5000 * scale, 60_000 * scale);

  samples.sort((a, b) => a - b);
  const [fewest = 0, median = 0, most = 0] = [samples[0], samples[samples.length >> 1], samples.at(-1)];
  report('open at once', `fewest ${count(fewest)}, median ${count(median)}, most ${count(most)}`);
  report('checked and echoed', `${count(echo.frames)} frames, ${mebibytes(echo.bytes)}`);
  report('the peers made', String(faults));
  report('the server saw', String(echo.errors));
  report('most unsent on one handle', mebibytes(echo.maxUnsent));
  report('peak resident memory', mebibytes(process.resourceUsage().maxRSS * 1024));
  assert(median >= 5000 * scale, 'too few connections stayed open');
  for (const code of Object.keys(echo.errors.counts)) assert.match(code, /^(ECONNRESET|EPIPE)$/);
  await expectReturnTo(before, 4 * MiB);
  assert.equal(echo.open, 0, 'handles stayed open');
  for (const server of servers) server.stop();
}
