import type {
  Address,
  ByteStream,
  Cancellable,
  Future,
  PortOptions,
  SocketOptions,
  Stream,
  UnixAddress,
} from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkBoolean,
  checkFunction,
  checkHonoured,
  checkInteger,
  checkName,
  checkOptions,
  currentBackend,
  hooksFor,
  type OptionChecks,
} from '../../runtime/index.js';
import { checkPort } from '../address/services.js';
import { bindInet, type Server, StreamServer } from './server.js';
import { suggestingShared } from './shared-port.js';
import { laterSocketOptions, SOCKET_OPTIONS, withSocketDefaults } from './socket-options.js';
import { UnixServer } from './unix-server.js';

/** Where to listen for TCP, and the options of accepted connections. */
export interface ListenOptions extends SocketOptions, PortOptions, Cancellable {
  /** The host to bind to. The default is 127.0.0.1. */
  host?: string | undefined;
  /** A port number or a service name. The default, 0, picks any free port. */
  port?: number | string | undefined;
  path?: undefined;
  /** The length of the queue of connections that wait to be accepted. */
  backlog?: number | undefined;
}

const OPTIONS: OptionChecks = {
  ...SOCKET_OPTIONS,
  ...CANCELLABLE,
  host: checkName,
  port: checkPort,
  path: checkName,
  backlog: (name, value) => checkInteger(name, value, 0, 2 ** 31 - 1),
  shared: checkBoolean,
  ipv6Only: checkBoolean,
  fd: (name, value) => checkInteger(name, value, 0, 2 ** 31 - 1),
  mode: (name, value) => checkInteger(name, value, 0, 0o777),
};

type AnyOptions = Omit<ListenOptions, 'path'> & { path?: string | undefined; mode?: number | undefined };

/** Rejects options that conflict. A server listens on a port, a path or a descriptor, and each has its own options. */
function checkCombination({ host, port, path, fd, shared, ipv6Only, mode }: AnyOptions): void {
  const hasPort = (host ?? port) !== undefined;
  if (path !== undefined && hasPort) throw new TypeError('path cannot go with a host or a port');
  if (path !== undefined && (shared || ipv6Only)) throw new TypeError('path cannot go with shared or ipv6Only');
  if (fd !== undefined && (hasPort || path !== undefined || ipv6Only)) {
    throw new TypeError('fd is bound already, so it cannot go with a host, a port, a path or ipv6Only');
  }
  if (mode !== undefined && path === undefined) throw new TypeError('mode is for a Unix socket, so it needs a path');
}

/** Listens for TCP. `onAccept` may be async or a generator. If it fails, the error is logged and the stream is closed. */
export function tcpServer(options: ListenOptions, onAccept: (stream: ByteStream) => unknown): Future<Server>;
/** Listens on a Unix socket. It replaces a stale socket file, and never a live socket or any other file. */
export function tcpServer(
  options: Cancellable &
    UnixAddress & {
      backlog?: number | undefined;
      /** The file's permissions, such as 0o660. By default the umask determines them. */
      mode?: number | undefined;
    },
  onAccept: (stream: ByteStream) => unknown,
): Future<Server<UnixAddress>>;
export function tcpServer(options: AnyOptions, onAccept: (stream: ByteStream) => unknown): Future<Server<Address>> {
  checkOptions('options', options ?? null, OPTIONS);
  checkFunction('onAccept', onAccept);
  checkCombination(options);
  const { path, backlog, mode, shared, ipv6Only, fd, signal } = options;
  const backend = currentBackend();
  const server = new (path === undefined ? StreamServer<Address> : UnixServer)(backend.loop, onAccept);
  const settings = withSocketDefaults(options);
  const accept = (stream: Stream): void => {
    stream.configure(settings);
    server.accept(stream);
  };
  return server.bind('starting to listen', signal, (reply) => {
    if (path !== undefined) {
      const unix = hooksFor(backend, 'unix');
      checkHonoured(backend, unix.listen, { mode: mode !== undefined });
      return unix.listen({ path, backlog, mode }, accept, reply);
    }
    const tcp = hooksFor(backend, 'tcp');
    checkHonoured(backend, tcp.listen, { shared, ipv6Only, fd: fd !== undefined, ...laterSocketOptions(settings) });
    const bound = shared ? reply : suggestingShared(reply);
    return bindInet(backend, options, bound, (address) =>
      tcp.listen({ ...address, backlog, shared, ipv6Only, fd }, accept, bound),
    );
  });
}
