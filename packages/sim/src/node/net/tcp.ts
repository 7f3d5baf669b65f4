// Wherever node:net or node:tls would make a real handle for a machine, it gets a simulated one.
import net from 'node:net';
import tls from 'node:tls';
import type { NodeProcess } from '../base/node-process.js';
import { notSimulated, onResource, type Real, route } from '../base/patch.js';
import { kReinitializeHandle, ownerSymbol, Pipe, TCP, UV_TCP_IPV6ONLY, UV_TCP_REUSEPORT } from '../base/private-api.js';
import type { NativeRequest, ServerInternals, SocketHandle, SocketInternals } from '../base/private-types.js';
import { ServerHandle } from './server-handle.js';
import { sharedServers, simulateSharedPorts } from './shared-ports.js';
import { errno } from './system-calls.js';
import { TcpHandle } from './tcp-handle.js';

type Listen = [host: string | null, port: number | null, family: number, backlog: number, fd?: number, flags?: number];

const STDERR = 2;

const isInstance = Function.prototype[Symbol.hasInstance];

export function simulateTcp(): void {
  const sockets = net.Socket.prototype;
  route(sockets, 'connect', connect);
  for (const owner of [sockets, tls.TLSSocket.prototype]) route(owner, kReinitializeHandle, tryNextAddress);
  route(tls.TLSSocket.prototype, '_wrapHandle', wrapInTls);
  route(net.Server.prototype, '_listen2', listen);
  simulateSharedPorts();
  for (const name of ['_write', '_writev']) route(sockets, name, write);
  for (const type of ['WRITEWRAP', 'SHUTDOWNWRAP']) onResource(type, silenceOnExit);
  // `resetAndDestroy` checks `instanceof TCP`.
  Object.defineProperty(TCP, Symbol.hasInstance, {
    value: (handle: unknown) => handle instanceof TcpHandle || isInstance.call(TCP, handle),
    configurable: true,
  });

  // A machine cannot use a real handle, however it obtained one.
  const refused = (): number => errno('ENOTSUP');
  for (const name of ['open', 'bind', 'bind6', 'listen', 'connect', 'connect6']) route(TCP.prototype, name, refused);
  for (const name of ['bind', 'listen', 'connect']) route(Pipe.prototype, name, refused);
}

function simulatedBelow(handle: SocketHandle | null | undefined): TcpHandle | undefined {
  return !handle || handle instanceof TcpHandle ? (handle ?? undefined) : simulatedBelow(handle._parent);
}

function connect(this: SocketInternals, proc: NodeProcess, real: Real, ...args: unknown[]): unknown {
  if (!this._handle || this.destroyed) {
    this._handle = null;
    this._peername = null;
    Reflect.get(net.Socket.prototype, kReinitializeHandle).call(this, new TcpHandle(proc));
  }
  return real(...args);
}

/** When a name has several addresses, each attempt comes with a new real handle. */
function tryNextAddress(proc: NodeProcess, real: Real, handle: SocketHandle & { close(): void }): unknown {
  if (simulatedBelow(handle)) return real(handle);
  handle.close();
  return real(new TcpHandle(proc));
}

function wrapInTls(
  this: object,
  proc: NodeProcess,
  real: Real,
  socket: unknown,
  given?: SocketHandle,
  ...rest: unknown[]
): unknown {
  const handle = given ?? Object.assign(new TcpHandle(proc), { [ownerSymbol]: this });
  const secure = real(socket, handle, ...rest) as SocketHandle;
  const below = simulatedBelow(handle);
  if (below) below.top = secure;
  return secure;
}

function write(this: SocketInternals, proc: NodeProcess, real: Real, ...args: unknown[]): unknown {
  const handle = simulatedBelow(this._handle);
  if (handle) proc.checkSameRun(handle.proc);
  // A host shares the test runner's standard streams, but a spawned program does not.
  const isReal = (this._handle?.fd ?? -1) > (proc.program ? -1 : STDERR);
  if (!isReal) return real(...args);
  const done = args.at(-1) as (error: Error) => void;
  return done(notSimulated(proc, 'a write to a socket that was opened outside the simulation'));
}

/**
 * A write that the end of its process cancels does not call back. A write to a real descriptor, such as stdout, does.
 */
function silenceOnExit(proc: NodeProcess, request: NativeRequest & { handle?: { fd: number } }): void {
  let { oncomplete } = request;
  Object.defineProperty(request, 'oncomplete', {
    get: () => (proc.alive || (request.handle?.fd ?? -1) >= 0 ? oncomplete : () => {}),
    set(callback: NativeRequest['oncomplete']): void {
      oncomplete = callback;
    },
  });
}

function listen(this: ServerInternals, proc: NodeProcess, real: Real, ...args: Listen): unknown {
  if (this._handle) return real(...args);
  const [given, port, family, backlog, fd, flags = 0] = args;
  const isPort = typeof fd !== 'number' && port !== -1;
  const host = isPort ? given || '::' : given;
  // A server object that outlives its process can listen again in the next process.
  const forget = proc.onExit(() => Object.assign(this, { _handle: null, _connections: 0 }));
  const options = {
    ipv6Only: (flags & UV_TCP_IPV6ONLY) !== 0,
    shared: sharedServers.has(this) || (flags & UV_TCP_REUSEPORT) !== 0,
  };
  const at = isPort ? { host: host as string, port: port ?? 0, ...options } : undefined;
  this._handle = new ServerHandle(proc, at, forget);
  return real(host, port, given ? family : 6, backlog, fd, flags);
}
