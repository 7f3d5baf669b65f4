import { checkPort } from '../address/services.js';
import type { Cancellable } from '../base/abort.js';
import {
  CANCELLABLE,
  checkFunction,
  checkInteger,
  checkName,
  checkOptions,
  type OptionChecks,
} from '../base/arguments.js';
import { currentBackend } from '../choice/current.js';
import type { Address, SocketOptions, UnixAddress } from '../contract/address.js';
import { hooksFor } from '../contract/backend.js';
import type { Future } from '../future/future.js';
import type { ByteStream } from '../streams/byte-stream.js';
import type { Stream } from '../streams/stream.js';
import { SOCKET_OPTIONS } from './endpoint.js';
import { bindInet, type Server, StreamServer } from './server.js';

/** Where to listen for TCP, and the options of accepted connections. */
export interface ListenOptions extends SocketOptions, Cancellable {
  /** Default 127.0.0.1. */
  host?: string | undefined;
  /** Default 0: any free port. */
  port?: number | string | undefined;
  path?: undefined;
  backlog?: number | undefined;
}

const OPTIONS: OptionChecks = {
  ...SOCKET_OPTIONS,
  ...CANCELLABLE,
  host: checkName,
  port: checkPort,
  path: checkName,
  backlog: (name, value) => checkInteger(name, value, 0, 2 ** 31 - 1),
};

/** Listens for TCP. If `onAccept` throws or rejects, that is logged and that stream is closed. */
export function tcpServer(options: ListenOptions, onAccept: (stream: ByteStream) => unknown): Future<Server>;
/** Listens on a Unix socket. It replaces a stale socket file, and never a live socket or any other file. */
export function tcpServer(
  options: Cancellable & UnixAddress & { backlog?: number | undefined },
  onAccept: (stream: ByteStream) => unknown,
): Future<Server<UnixAddress>>;
export function tcpServer(
  options: Omit<ListenOptions, 'path'> & { path?: string | undefined },
  onAccept: (stream: ByteStream) => unknown,
): Future<Server<Address>> {
  checkOptions('options', options ?? null, OPTIONS);
  checkFunction('onAccept', onAccept);
  const { host, port, path, backlog, signal, noDelay = true, keepAlive = false } = options;
  if (path !== undefined && (host ?? port) !== undefined) throw new TypeError('path cannot go with a host or a port');
  const backend = currentBackend();
  const server = new StreamServer<Address>(backend.loop, onAccept);
  const accept = (stream: Stream): void => {
    stream.configure({ noDelay, keepAlive });
    server.accept(stream);
  };
  return server.bind('starting to listen', signal, (reply) => {
    if (path !== undefined) return hooksFor(backend, 'unix').listen({ path, backlog }, accept, reply);
    const tcp = hooksFor(backend, 'tcp');
    return bindInet(backend, options, reply, (address) => tcp.listen({ ...address, backlog }, accept, reply));
  });
}
