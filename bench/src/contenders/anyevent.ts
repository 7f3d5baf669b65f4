// The two benchmarks of AnyEvent's manual. The Perl side is in ../../perl.
import { type ByteStream, condvar, io, tcpConnect, tcpServer, timer, type Watcher } from '@anyevent/core';
import { type Contender, check, cpuNow, heapBytes, runPerl } from '../measure.js';

const WATCHERS = 100_000;
const CONNECTIONS = 5000;
const TOKENS = 100;
const REQUESTS = 300_000;

async function connections(count: number): Promise<[ByteStream, ByteStream][]> {
  let accepted = condvar<ByteStream>();
  const server = await tcpServer({}, (stream) => accepted.send(stream));
  const pairs: [ByteStream, ByteStream][] = [];
  while (pairs.length < count) {
    pairs.push([await tcpConnect(server.address), await accepted]);
    accepted = condvar();
  }
  return pairs;
}

/** Half are zero timers, and half wait for a socket to be writable. Each fires once. There is no warm-up. */
export const watchers: Contender = async () => {
  const [[stream]] = (await connections(1)) as [[ByteStream, ByteStream]];
  const all = new Array<Watcher>(WATCHERS);
  const fired = condvar<number>();
  let calls = 0;
  const count = (): void => {
    if (++calls === WATCHERS) fired.send(cpuNow());
  };
  const create = (): void => {
    for (let at = 0; at < WATCHERS; at++) all[at] = at % 2 ? timer(0, count) : io(stream, 'w', count);
  };
  const start = cpuNow();
  create();
  const created = cpuNow();
  const end = await fired;
  // Stop the newest first, as in Perl, where the other order makes libev search its list of the socket's watchers.
  for (const watcher of all.reverse()) watcher.stop();
  const stopped = cpuNow();
  check('the number of calls', calls, WATCHERS);

  // Measuring memory takes turns of the loop, so it uses separate watchers that never fire.
  all.fill(all[0] as Watcher);
  const before = await heapBytes();
  for (let at = 0; at < WATCHERS; at++) all[at] = at % 2 ? timer(60_000, count) : io(stream, 'r', count);
  const bytes = (await heapBytes()) - before;
  const [making, firing, stopping, size] = [created - start, end - created, stopped - end, bytes].map(
    (total) => total / all.length,
  );
  return { create: making, fire: firing, stop: stopping, bytes: size } as Record<string, number>;
};

/** Each server reads a token, restarts its timeout, and passes the token to a server picked at random. */
export const ring: Contender = async () => {
  const pairs = await connections(CONNECTIONS);
  const token = Uint8Array.of(1);
  const sendToken = (): void => check('a write', pairs[Math.floor(Math.random() * CONNECTIONS)]?.[0].write(token), 1);
  const done = condvar<number>();
  let served = 0;
  for (const [, stream] of pairs) {
    const timeout = timer(600_000, () => done.croak(new Error('a server timed out')));
    io(stream, 'r', () => {
      for (const _ of stream.read()) {
        timeout.restart();
        if (++served === REQUESTS) done.send(cpuNow());
        sendToken();
      }
    });
  }
  const start = cpuNow();
  for (let count = 0; count < TOKENS; count++) sendToken();
  return { cost: ((await done) - start) / REQUESTS };
};

export const watchersPerl: Contender = () => runPerl('watchers', WATCHERS);
export const ringPerl: Contender = () => runPerl('ring', CONNECTIONS, TOKENS, REQUESTS);
