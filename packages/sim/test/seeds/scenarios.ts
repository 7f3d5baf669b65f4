// Scenarios whose traces are stored in traces.json. Changing one makes its stored traces useless: add another instead.
import { createHash } from 'node:crypto';
import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';

const ignore = () => {};
const ANYWHERE = '0.0.0.0';
const below = (sim, limit) => Math.floor(sim.random() * limit);
const pick = (sim, choices) => choices[below(sim, choices.length)];

/** Calls `onChunk` with what arrives on a bare stream, and closes it at its end. */
function drain(stream, onChunk = ignore) {
  return ae.io(stream, 'r', () => {
    try {
      const chunk = stream.read();
      if (chunk === 'eof') stream.close();
      else if (chunk !== 'again') onChunk(chunk);
    } catch {
      stream.close();
    }
  });
}

function echoLines() {
  return ae.tcpServer({ host: ANYWHERE, port: 7 }, (stream) => {
    const peer = new ae.Handle({ stream, onError: ignore });
    peer.readEach(ae.line(), (text) => peer.pushWrite(ae.line(), text));
  });
}

async function mirrorDatagrams() {
  const socket = await ae.udpSocket({ host: ANYWHERE, port: 7 }, (bytes, from) => socket.send(bytes, from));
}

/** Bare streams and datagrams under faults, in an order that the seed draws. No Handle takes part. */
async function bareSockets(sim) {
  for (const name of ['a', 'b']) {
    sim.host(name, async () => {
      await ae.tcpServer({ host: '::', port: 7 }, (stream) => drain(stream, (chunk) => stream.write(chunk)));
      await ae.tcpServer({ host: ANYWHERE, port: 8 }, ignore);
      await ae.tcpServer({ host: ANYWHERE, port: 9 }, (stream) => stream.close());
      await mirrorDatagrams();
      ae.tcpConnect(name === 'a' ? 'b:7' : 'localhost:7').then((stream) => stream.write(new Uint8Array(9)), ignore);
    });
  }
  const udp = await ae.udpSocket({ host: ANYWHERE }, ignore);
  const streams = [];
  const host = () => pick(sim, ['a', 'b']);
  const link = () => pick(sim, ['main a', 'b main', 'a b']).split(' ');
  const connect = (options) => {
    const connected = ae.tcpConnect({ host: host(), port: pick(sim, [7, 7, 7, 8, 9, 10]) }, options);
    connected.then((stream) => streams.push(stream) && drain(stream), ignore);
  };
  const write = () => pick(sim, streams)?.write(new Uint8Array(pick(sim, [1, 5, 100, 70_000, 300_000])));
  const giveUp = () => {
    const controller = new AbortController();
    connect({ signal: controller.signal });
    ae.timer(sim.random() * 12, () => controller.abort());
  };
  const actions = [
    ...[connect, connect, connect, giveUp, write, write, write],
    () => pick(sim, streams)?.shutdown(),
    () => streams.splice(below(sim, streams.length), 1)[0]?.close(),
    () => udp.send(new Uint8Array(below(sim, 50)), { host: `10.0.0.${2 + below(sim, 2)}`, port: pick(sim, [7, 7, 8]) }),
    () => sim.partition(...link()),
    () => sim.heal(...link()),
    () => sim.heal(...link()),
    () => sim.crash(host()),
    () => sim.restart(host()),
    () => sim.restart(host()),
  ];
  for (let step = 0; step < 80; step++) {
    try {
      pick(sim, actions)();
    } catch (error) {
      if (!(error instanceof ae.AnyEventError)) throw error;
    }
    await ae.sleep(pick(sim, [0, 1, 4, 15]));
  }
  await ae.sleep(200);
}

/** Requests and replies through Handles, over a partition, a crash and a restart. */
async function requests(sim) {
  sim.host('echo', echoLines);
  const connect = () => new ae.Handle({ connect: 'echo:7', onError: ignore });
  const ask = (client, text) => {
    client.pushWrite(ae.line(), text);
    return client.read(ae.line()).then(ignore, ignore);
  };
  const clients = [connect(), connect(), connect()];
  const askAll = (text) => Promise.all(clients.map((client) => ask(client, text)));
  await askAll('first');
  await ask(clients[1], 'x'.repeat(400_000));
  for (const fault of [() => sim.partition('echo', 'main'), () => sim.crash('echo')]) {
    const answered = askAll('y'.repeat(90));
    await ae.sleep(sim.random() * 14);
    fault();
    await ae.sleep(300);
    sim.heal('echo', 'main');
    await answered;
  }
  await ask(connect(), 'refused');
  sim.restart('echo');
  const last = connect();
  await ask(last, 'again');
  await last.close();
  await ae.sleep(100);
}

/** Each way in which a Handle ends its connection. */
async function endings(sim) {
  sim.host('echo', echoLines);
  const ways = [
    (client) => client.close().then(ignore, ignore),
    (client) => client.destroy(),
    (client) => client.pushShutdown(),
    (client) => client.read(ae.line()).then(() => client.destroy()),
    (client) => client.read(ae.chunk(1_000_000)).then(ignore, ignore),
  ];
  for (const end of ways) {
    const client = new ae.Handle({ stream: await ae.tcpConnect('echo:7'), timeout: 200, onError: ignore });
    for (let count = 0; count < 3; count++) client.pushWrite(ae.line(), 'z'.repeat(below(sim, 2000)));
    await ae.sleep(pick(sim, [0, 3, 30]));
    await end(client);
    await ae.sleep(100);
  }
}

/** Small enough to be stored whole, which shows where a difference begins. */
export async function greeting(sim) {
  sim.host('echo', echoLines);
  const client = new ae.Handle({ connect: 'echo:7' });
  client.pushWrite(ae.line(), 'hello, world');
  await client.read(ae.line());
  await client.close();
  await ae.sleep(50);
}

export const SCENARIOS = {
  'bare sockets': [{ loss: 0.2 }, bareSockets],
  'bare sockets, with no latency': [{ latency: 0 }, bareSockets],
  'bare sockets, with whole writes': [{ fragment: false, latency: [0.5, 40] }, bareSockets],
  requests: [{}, requests],
  'requests, with a fixed latency': [{ latency: 3 }, requests],
  endings: [{}, endings],
};

/** The members of each event that a seed decides for good, as a line. */
export function traceOf(options, scenario) {
  return simulate(options, async (sim) => {
    await scenario(sim);
    return sim.trace.map(({ at, kind, from, to, size }) => [at, kind, from, to, size].join(' ').trimEnd());
  });
}

export function summaryOf(trace) {
  return `${trace.length} events, ${createHash('sha256').update(trace.join('\n')).digest('hex').slice(0, 16)}`;
}
