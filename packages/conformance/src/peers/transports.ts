import {
  type ByteStream,
  type Capability,
  condvar,
  coroutine,
  type Future,
  type InetAddress,
  openFd,
  runCommand,
  type SocketOptions,
  socketPair,
  spawn,
  tcpConnect,
  tcpServer,
  type Watcher,
  wsConnect,
  wsServer,
} from '@anyevent/core';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';

type Ends = [writer: ByteStream, reader: ByteStream];

/** A way to get two connected streams. The same stream checks run on each. */
export interface Transport {
  readonly name: string;
  readonly needs: readonly Capability[];
  /** Whether the reader can still reply after the writer's `shutdown`. */
  readonly halfCloses?: boolean;
  /** Whether the reader's side may be unable to pause. */
  readonly cannotPause?: boolean;
  open(ctx: CheckContext): Future<Ends>;
}

/** Returns both ends of a connection. The server has been stopped by then, which must leave both ends open. */
export function connected<S extends Watcher>(
  ctx: CheckContext,
  listen: (accept: (stream: ByteStream) => void) => Future<S>,
  connect: (server: S) => Future<ByteStream>,
): Future<[client: ByteStream, server: ByteStream]> {
  return coroutine(function* () {
    const accepted = condvar<ByteStream>();
    const server = ctx.own(yield* listen((stream) => accepted.send(ctx.own(stream))));
    const client = ctx.own(yield* connect(server));
    const ends: Ends = [client, yield* accepted];
    server.stop();
    return ends;
  });
}

export function memoryPair(ctx: CheckContext): Ends {
  const [near, far] = socketPair();
  return [ctx.own(near), ctx.own(far)];
}

export function tcpPair(
  ctx: CheckContext,
  client: Parameters<typeof tcpConnect>[1] = {},
  server: SocketOptions & { backlog?: number } = {},
): Future<Ends> {
  return connected(
    ctx,
    (accept) => tcpServer(server, accept),
    ({ address }) => tcpConnect(address, client),
  );
}

export function closeStream(stream: ByteStream): void {
  stream.close();
}

/** A loopback address that nothing listens on any more. */
export async function closedAddress(): Promise<InetAddress> {
  const server = await tcpServer({}, closeStream);
  server.stop();
  return server.address;
}

export function unixPair(ctx: CheckContext, path: string = ctx.tempPath('socket')): Future<Ends> {
  return connected(
    ctx,
    (accept) => tcpServer({ path }, accept),
    () => tcpConnect({ path }),
  );
}

export function wsPair(ctx: CheckContext): Future<Ends> {
  return connected(
    ctx,
    (accept) => wsServer({}, accept),
    ({ address }) => wsConnect(`ws://127.0.0.1:${address.port}/`),
  );
}

/** The descriptors of a new pipe. */
export function fifoEnds(ctx: CheckContext): Future<[writing: number, reading: number]> {
  return coroutine(function* () {
    const { openSync, constants } = builtin('node:fs');
    const path = ctx.tempPath('fifo');
    yield* runCommand(['mkfifo', path]);
    const reading = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return [openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), reading];
  });
}

function fifo(ctx: CheckContext): Future<Ends> {
  return coroutine(function* () {
    const [writing, reading] = yield* fifoEnds(ctx);
    return [ctx.own(openFd(writing)), ctx.own(openFd(reading))];
  });
}

/** Writes to a child's stdin and reads from its stderr, so that each end is a separate stream. */
function throughChild(ctx: CheckContext): Future<Ends> {
  return coroutine(function* () {
    const cat = yield* spawn(['sh', '-c', 'exec cat >&2'], { stderr: 'pipe' });
    ctx.defer(() => cat.kill('SIGKILL'));
    return [ctx.own(cat.stdio), ctx.own(cat.stderr as ByteStream)];
  });
}

function fromServer(open: Transport['open']): Transport['open'] {
  return (ctx) =>
    coroutine(function* () {
      const [client, server] = yield* open(ctx);
      return [server, client];
    });
}

export function inMemory(ctx: CheckContext): Future<Ends> {
  const ends = condvar<Ends>();
  ends.send(memoryPair(ctx));
  return ends;
}

export const transports: readonly Transport[] = [
  { name: 'socketPair', needs: [], halfCloses: true, open: inMemory },
  { name: 'tcp client', needs: ['tcp'], halfCloses: true, open: tcpPair },
  { name: 'tcp server', needs: ['tcp'], halfCloses: true, open: fromServer(tcpPair) },
  { name: 'unix', needs: ['unix'], halfCloses: true, open: unixPair },
  { name: 'pipe', needs: ['fd', 'process'], open: fifo },
  { name: 'child', needs: ['process'], open: throughChild },
  { name: 'ws client', needs: ['ws-client', 'ws-server'], cannotPause: true, open: wsPair },
  { name: 'ws server', needs: ['ws-client', 'ws-server'], open: fromServer(wsPair) },
];
