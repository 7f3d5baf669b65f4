import {
  type Address,
  type ByteStream,
  CANCELLABLE,
  type Cancellable,
  checkBoolean,
  checkFunction,
  checkHonoured,
  checkInteger,
  checkOptions,
  currentBackend,
  type Future,
  hooksFor,
  type OptionChecks,
  type PortOptions,
  type SocketOptions,
  type Stream,
  type UnixAddress,
} from '../../runtime/index.js';
import { checkListenAddress, LISTEN_ADDRESS_OPTIONS } from './listen-address.js';
import { bindInet, type Server, StreamServer } from './server.js';
import { suggestingShared } from './shared-port.js';
import { laterSocketOptions, SOCKET_OPTIONS, withSocketDefaults } from './socket-options.js';

/** Where to listen for TCP, and the options of accepted connections. */
export interface ListenOptions extends SocketOptions, PortOptions, Cancellable {
  /** The host to bind to. The default is 127.0.0.1. */
  host?: string | undefined;
  /** A port number or a service name. The default, 0, picks any free port. */
  port?: number | string | undefined;
  /** This option is not allowed here. The other overload of `tcpServer` listens on a Unix socket. */
  path?: undefined;
  /** The length of the queue of connections that wait to be accepted. */
  backlog?: number | undefined;
}

const OPTIONS: OptionChecks = {
  ...SOCKET_OPTIONS,
  ...CANCELLABLE,
  ...LISTEN_ADDRESS_OPTIONS,
  backlog: (name, value) => checkInteger(name, value, 0, 2 ** 31 - 1),
  ipv6Only: checkBoolean,
};

type AnyOptions = Omit<ListenOptions, 'path'> & { path?: string | undefined; mode?: number | undefined };

/** Listens for TCP. `onAccept` may be async or a generator. If it fails, the error is logged and the stream is closed. */
export function tcpServer(options: ListenOptions, onAccept: (stream: ByteStream) => unknown): Future<Server>;
/** Listens on a Unix socket. It replaces a stale socket file, and never a live socket or any other file. */
export function tcpServer(
  options: Cancellable &
    UnixAddress & {
      /** The length of the queue of connections that wait to be accepted. */
      backlog?: number | undefined;
      /** The file's permissions, such as 0o660. By default the umask determines them. */
      mode?: number | undefined;
    },
  onAccept: (stream: ByteStream) => unknown,
): Future<Server<UnixAddress>>;
export function tcpServer(options: AnyOptions, onAccept: (stream: ByteStream) => unknown): Future<Server<Address>> {
  checkOptions('options', options ?? null, OPTIONS);
  checkFunction('onAccept', onAccept);
  checkListenAddress(options);
  const { path, backlog, mode, shared, ipv6Only, fd, signal } = options;
  const backend = currentBackend();
  const server = new StreamServer<Address>(backend.loop, onAccept);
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
