/** One row of the table. A contender is `<module>/<export>` in ./contenders. */
export interface Case {
  title: string;
  /** The unit of the measured cost. */
  unit: 'time' | 'bytes';
  ours: string;
  /** The contenders to compare with, by label. If there are several, the one with the lowest median is used. */
  peers: Record<string, string>;
  /** The required and the desired ratio of the peer's cost to ours. */
  target?: [must: number, aim?: number];
  /** The name of the contender's figure to use. The default is 'cost'. */
  figure?: string;
  needs?: 'uws' | 'perl' | 'cc' | 'databases';
}

const time = (
  title: string,
  ours: string,
  peers: Case['peers'],
  ...target: [] | NonNullable<Case['target']>
): Case => ({
  title,
  unit: 'time',
  ours,
  peers,
  ...(target.length === 0 ? {} : { target }),
});
const inBytes = (row: Case): Case => ({ ...row, unit: 'bytes' });
const onUws = (row: Case): Case => ({ ...row, needs: 'uws' });
const withDatabases = (row: Case): Case => ({ ...row, needs: 'databases' });
const perl = (title: string, ours: string, figure = 'cost'): Case => ({
  ...time(title, ours, { 'AnyEvent on EV': `${ours}Perl` }),
  figure,
  needs: 'perl',
});
const splitters = (ours: string): Case['peers'] => ({ readline: `${ours}Readline`, split2: `${ours}Split2` });

export const CASES: readonly Case[] = [
  time('A 40-byte line, readEach', 'framing/lines', splitters('framing/lines'), 2, 3),
  time('A 40-byte line, readEach on a server', 'framing/accepted', splitters('framing/accepted'), 2, 3),
  time('A 40-byte line, for await', 'framing/awaited', { readline: 'framing/awaitedReadline' }, 1.5, 2.5),
  time('A 40-byte non-ASCII line', 'framing/mixed', splitters('framing/mixed'), 1.2, 2),
  time('A 64-byte u32be frame', 'framing/frames', { 'it-length-prefixed': 'framing/framesLibrary' }, 2, 3),
  time('A 64-byte u32be frame', 'framing/frames', { 'a hand-written loop': 'framing/framesByHand' }, 0.7, 1),
  time('A JSON line', 'framing/json', { split2: 'framing/jsonSplit2' }, 1.1, 1.4),
  time('A 4 kB file read as text', 'files/small', { 'node:fs/promises': 'files/smallNode' }, 0.84, 1),
  time('A 40-byte line of a large file', 'files/lines', { readline: 'files/linesReadline' }, 1.5, 2),
  time('A timer made and stopped, spread delays', 'timers/spread', { setTimeout: 'timers/spreadNode' }, 1.5, 3),
  time('A timer made and stopped, equal delays', 'timers/equal', { setTimeout: 'timers/equalNode' }, 1, 2),
  time('A timer restarted', 'timers/restart', { refresh: 'timers/restartNode' }, 1, 2),
  inBytes(time('Memory for a timer', 'timers/memory', { setTimeout: 'timers/memoryNode' }, 1.2, 1.6)),
  time('A line echoed, 1 in flight', 'echo/single', { 'bare node:net': 'echo/singleBare' }, 0.9, 1.1),
  time('A line echoed, 1 in flight, on pure', 'echo/singlePure', { 'bare node:net': 'echo/singleBare' }, 0.65, 0.8),
  { ...time('A line echoed, 1 in flight', 'echo/single', { 'C on epoll': 'floor/echo' }), needs: 'cc' },
  time('A line echoed, 16 in flight', 'echo/pipelined', { readline: 'echo/pipelinedReadline' }, 3, 6),
  time('1 MiB sent and received', 'bulk/plain', { 'node:net': 'bulk/plainNode' }, 0.9, 1),
  time('1 MiB sent and received, TLS', 'bulk/secure', { 'node:tls': 'bulk/secureNode' }, 0.6, 0.9),
  time('1 MiB sent and received, TLS', 'bulk/secure', { 'node:tls over a Duplex': 'bulk/secureLayered' }),
  time('1 MiB sent and received, TLS, not stoppable', 'bulk/secureDirect', { 'node:tls': 'bulk/secureNode' }, 0.85, 1),
  time('A line echoed, TLS', 'tls/echo', { 'node:tls': 'tls/echoNode' }, 0.6, 0.75),
  time('A line echoed, TLS, not stoppable', 'tls/echoDirect', { 'node:tls': 'tls/echoNode' }, 0.85, 1),
  time('A TLS handshake, not stoppable', 'tls/handshakeDirect', { 'node:tls': 'tls/handshakeNode' }, 0.9, 1),
  inBytes(
    time('Memory for an idle connection', 'echo/memory', { 'node:net and readline': 'echo/memoryReadline' }, 1, 1.5),
  ),
  onUws(time('A WebSocket echo on uws', 'echo/socket', { 'bare uWS': 'echo/socketBare' }, 0.7, 0.9)),
  onUws(time('A WebSocket echo on uws', 'echo/socket', { ws: 'echo/socketWs' }, 1.2, 1.6)),
  onUws(inBytes(time('Memory for an idle WebSocket on uws', 'echo/socketMemory', { ws: 'echo/socketMemoryWs' }, 2, 5))),
  time('A blocking round trip on pure (wall time)', 'blocking/pure', { synckit: 'blocking/synckit' }, 1.5, 3),
  time('A request served', 'serving/request', { 'node:http': 'serving/requestNode' }, 0.85, 1),
  onUws(time('A request served on uws', 'serving/requestUws', { 'node:http': 'serving/requestNode' }, 1.7, 2.2)),
  onUws(time('A request served on uws', 'serving/requestUws', { 'bare uWS': 'serving/requestBareUws' }, 0.75, 0.9)),
  onUws(time('A Hono GET on uws', 'serving/honoUws', { '@hono/node-server': 'serving/honoNode' }, 1.6, 2.2)),
  onUws(
    time('A Hono JSON POST on uws', 'serving/honoPostUws', { '@hono/node-server': 'serving/honoPostNode' }, 1.4, 2),
  ),
  time('A Hono GET', 'serving/hono', { '@hono/node-server': 'serving/honoNode' }, 0.7, 1),
  time('A Hono JSON POST', 'serving/honoPost', { '@hono/node-server': 'serving/honoPostNode' }, 1, 1.3),
  time(
    'A Hono GET, without the override',
    'serving/honoStandard',
    { '@hono/node-server': 'serving/honoNode' },
    0.25,
    0.4,
  ),
  onUws(time('A text message echoed on uws', 'serving/echo', { ws: 'serving/echoWs' }, 1.3, 1.7)),
  onUws(time('A message to 1,000 sockets on uws', 'serving/broadcast', { ws: 'serving/broadcastWs' }, 1.3, 2)),
  onUws(
    time(
      'Publishing to 200 sockets on uws, in bursts',
      'publishing/burstsUws',
      { 'bare uWS': 'publishing/burstsBareUws' },
      0.5,
      0.8,
    ),
  ),
  onUws(
    time(
      'Publishing to 200 sockets on uws, one a turn',
      'publishing/singleUws',
      { 'bare uWS': 'publishing/singleBareUws' },
      0.65,
      0.9,
    ),
  ),
  time(
    'Publishing to 200 sockets, in bursts',
    'publishing/bursts',
    { 'a send loop on ws': 'publishing/burstsWs' },
    8,
    15,
  ),
  time(
    'Publishing to 200 sockets, one a turn',
    'publishing/single',
    { 'a send loop on ws': 'publishing/singleWs' },
    0.95,
    1.2,
  ),
  time("A coroutine's wait for a pending Future", 'tasks/wait', { await: 'tasks/waitPromise' }, 0.8, 1.5),
  time('One of 100,000 tasks, started and cancelled', 'tasks/group', { Effection: 'tasks/groupEffection' }, 1.5, 4),
  time('A job under a semaphore', 'tasks/limited', { 'p-limit': 'tasks/limitedLibrary' }),
  time('A threadPool call, awaited (wall time)', 'threads/awaited', { piscina: 'threads/awaitedPiscina' }, 1, 1.5),
  time('A threadPool call, blocking (wall time)', 'threads/blocked', { synckit: 'threads/blockedSynckit' }, 1, 1.5),
  time('A process that sleeps 0 (wall time)', 'starting/sleep', { 'bare Node': 'starting/sleepBare' }, 0.65, 0.85),
  time('A blocking script with one GET (wall time)', 'starting/get', { 'node:http': 'starting/getBare' }, 0.42, 0.6),
  time('A blocking script with one GET (wall time)', 'starting/get', { synckit: 'starting/getSynckit' }),
  time('A keep-alive GET, 16 at once', 'http/ours', { 'node:http': 'http/node' }, 1.2, 2),
  time('A keep-alive GET, 16 at once', 'http/ours', { 'undici.request': 'http/undici' }, 0.9, 1.3),
  time('A keep-alive HTTPS GET, 16 at once', 'http/secure', { 'undici.request': 'http/secureUndici' }, 1.1, 1.5),
  { ...perl('A 40-byte line, readEach', 'framing/lines'), target: [20] },
  perl('One of 100,000 watchers: create', 'anyevent/watchers', 'create'),
  perl('One of 100,000 watchers: fire', 'anyevent/watchers', 'fire'),
  perl('One of 100,000 watchers: stop', 'anyevent/watchers', 'stop'),
  inBytes(perl('One of 100,000 watchers: memory', 'anyevent/watchers', 'bytes')),
  perl('A request in a ring of 5,000 connections', 'anyevent/ring'),
  time(
    'Seeds a minute with `--workers 2` (wall time of a seed)',
    'searching/twoWorkers',
    { 'one worker': 'searching/oneWorker' },
    1.7,
    1.95,
  ),
  ...[
    time(
      'A virtual second of the example service',
      'service/virtualSecond',
      { 'real time': 'service/realSecond' },
      15,
      40,
    ),
    time(
      "Finding and shrinking the service's bug (wall time)",
      'service/findAndShrink',
      { 'three minutes': 'service/threeMinutes' },
      1,
    ),
    time(
      'Starting PostgreSQL from the cache',
      'databases/postgresCached',
      { 'the first start': 'databases/postgresFirst' },
      2,
    ),
    time('Starting Redis from the cache', 'databases/redisCached', { 'the first start': 'databases/redisFirst' }, 2),
  ].map(withDatabases),
  time('Importing core and a backend (wall time)', 'overhead/importing', {}),
  time('An event in the simulator', 'overhead/simulating', {}),
  time('A simulated run of express and 10 fetches', 'overhead/exploring', {}),
  time(
    'CPU for one express and fetch request, in runs of 50',
    'programs/request',
    { 'real sockets': 'programs/requestReal' },
    1 / 1.5,
    1,
  ),
  time(
    'CPU to start a fastify program again',
    'programs/start',
    { 'starting it with node': 'programs/startReal' },
    10,
    20,
  ),
  inBytes(time('Heap that a start of that program leaves behind', 'programs/startMemory', {})),
];
