import {
  type ByteStream,
  type Capability,
  condvar,
  coroutine,
  type Future,
  type InetAddress,
  openFd,
  runCommand,
  socketPair,
  spawn,
  tcpConnect,
  tcpServer,
  type Watcher,
  wsConnect,
  wsServer,
} from '@anyevent/core';
import { builtin } from '../harness/host.js';
import type { Trial } from '../harness/trial.js';

type Ends = [writer: ByteStream, reader: ByteStream];

/** A way to get two connected streams. The same stream checks run on each. */
export interface Transport {
  readonly name: string;
  readonly needs: readonly Capability[];
  /** Set if the reader can still answer after the writer's `shutdown`. */
  readonly halfCloses?: boolean;
  /** Set if the reader's side may be unable to pause. */
  readonly unpaused?: boolean;
  open(trial: Trial): Future<Ends>;
}

/** The client's end and the server's. The server is stopped by then, which must leave both open. */
export function connected<S extends Watcher>(
  trial: Trial,
  listen: (accept: (stream: ByteStream) => void) => Future<S>,
  connect: (server: S) => Future<ByteStream>,
): Future<[client: ByteStream, server: ByteStream]> {
  return coroutine(function* () {
    const accepted = condvar<ByteStream>();
    const server = trial.own(yield* listen((stream) => accepted.send(trial.own(stream))));
    const client = trial.own(yield* connect(server));
    const ends: Ends = [client, yield* accepted];
    server.stop();
    return ends;
  });
}

export function memoryPair(trial: Trial): Ends {
  const [near, far] = socketPair();
  return [trial.own(near), trial.own(far)];
}

export function tcpPair(trial: Trial): Future<Ends> {
  return connected(
    trial,
    (accept) => tcpServer({}, accept),
    ({ address }) => tcpConnect(address),
  );
}

/** A loopback address that nothing listens on any more. */
export async function closedAddress(): Promise<InetAddress> {
  const server = await tcpServer({}, (stream) => stream.close());
  server.stop();
  return server.address;
}

export function unixPair(trial: Trial, path: string = trial.scratchPath('socket')): Future<Ends> {
  return connected(
    trial,
    (accept) => tcpServer({ path }, accept),
    () => tcpConnect({ path }),
  );
}

function wsPair(trial: Trial): Future<Ends> {
  return connected(
    trial,
    (accept) => wsServer({}, accept),
    ({ address }) => wsConnect(`ws://127.0.0.1:${address.port}/`),
  );
}

/** The descriptors of a new pipe. */
export function fifoEnds(trial: Trial): Future<[writing: number, reading: number]> {
  return coroutine(function* () {
    const { openSync, constants } = builtin('node:fs');
    const path = trial.scratchPath('fifo');
    yield* runCommand(['mkfifo', path]);
    const reading = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return [openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), reading];
  });
}

function fifo(trial: Trial): Future<Ends> {
  return coroutine(function* () {
    const [writing, reading] = yield* fifoEnds(trial);
    return [trial.own(openFd(writing)), trial.own(openFd(reading))];
  });
}

/** In through a child's stdin, and out through its stderr, so that each end is a stream of its own. */
function throughChild(trial: Trial): Future<Ends> {
  return coroutine(function* () {
    const cat = yield* spawn(['sh', '-c', 'exec cat >&2'], { stderr: 'pipe' });
    trial.defer(() => cat.kill('SIGKILL'));
    return [trial.own(cat.stdio), trial.own(cat.stderr as ByteStream)];
  });
}

function fromServer(open: Transport['open']): Transport['open'] {
  return (trial) =>
    coroutine(function* () {
      const [client, server] = yield* open(trial);
      return [server, client];
    });
}

function inMemory(trial: Trial): Future<Ends> {
  const ends = condvar<Ends>();
  ends.send(memoryPair(trial));
  return ends;
}

export const transports: readonly Transport[] = [
  { name: 'socketPair', needs: [], halfCloses: true, open: inMemory },
  { name: 'tcp client', needs: ['tcp'], halfCloses: true, open: tcpPair },
  { name: 'tcp server', needs: ['tcp'], halfCloses: true, open: fromServer(tcpPair) },
  { name: 'unix', needs: ['unix'], halfCloses: true, open: unixPair },
  { name: 'pipe', needs: ['fd', 'process'], open: fifo },
  { name: 'child', needs: ['process'], open: throughChild },
  { name: 'ws client', needs: ['ws-client', 'ws-server'], unpaused: true, open: wsPair },
  { name: 'ws server', needs: ['ws-client', 'ws-server'], open: fromServer(wsPair) },
];
