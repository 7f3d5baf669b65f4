// This file lists every private part of Node that sim/node uses. Each is probed before anything is patched.
import { createHook } from 'node:async_hooks';
import diagnostics from 'node:diagnostics_channel';
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { dirname } from 'node:path';
import { PassThrough } from 'node:stream';
import tls from 'node:tls';
import zlib from 'node:zlib';
import { AnyEventError } from '@anyevent/core/backend';
import type * as Private from './private-types.js';

type Members = Record<PropertyKey, unknown>;

/** Returns the result of `find`, which must have all of the space-separated `members`. */
function need<T = Members>(name: string, find: () => unknown, members = ''): T {
  let found: unknown;
  try {
    found = find();
  } catch (cause) {
    throw lacking(name, cause);
  }
  if (found === undefined || found === null) throw lacking(name);
  const missing = members.split(' ').find((member) => member && !(member in Object(found)));
  if (missing) throw lacking(`${missing} of ${name}`);
  return found as T;
}

function lacking(name: string, cause?: unknown): AnyEventError {
  const { bun, deno, node } = process.versions;
  const runtime = bun ? `Bun ${bun}` : deno ? `Deno ${deno}` : `Node ${node}`;
  const message = `sim/node needs ${name}, which ${runtime} lacks. It works on Node 20, 22, 24 and 26`;
  return new AnyEventError('ENOTSUP', message, { cause });
}

function binding<T = Members>(name: string, members: string): T {
  const { noDeprecation } = process;
  // The property is read-only if a command-line flag has set it.
  if (!noDeprecation) process.noDeprecation = true;
  try {
    return need(`process.binding('${name}')`, () => Reflect.get(process, 'binding')(name), members);
  } finally {
    if (!noDeprecation) Reflect.deleteProperty(process, 'noDeprecation');
  }
}

function nativeClass<T = object>(name: string, owner: Members, methods: string): Private.NativeClass<T> {
  need(name, () => (owner[name] as Private.NativeClass).prototype, methods);
  return owner[name] as Private.NativeClass<T>;
}

function symbolOf(owner: object, name: string): symbol {
  return need(`Symbol(${name})`, () => Object.getOwnPropertySymbols(owner).find((key) => key.description === name));
}

/** Returns the first async resource of this type that `make` creates. */
function resourceOf<T = Members>(type: string, make: () => void, members: string): T {
  const find = (): unknown => {
    let found: unknown;
    const hook = createHook({
      init(_id, kind, _trigger, resource): void {
        if (kind === type) found ??= resource;
      },
    }).enable();
    try {
      make();
    } finally {
      hook.disable();
    }
    return found;
  };
  return need(`async_hooks' ${type}`, find, members);
}

// Streams: a JSStream stands in for a socket's TCP handle.

export const JSStream = nativeClass<Private.NativeStream>(
  'JSStream',
  binding('js_stream', 'JSStream'),
  'onread readBuffer emitEOF finishWrite finishShutdown writeBuffer useUserBuffer',
);
/** C++ stores the outcome of the latest read or write here. */
export const streamWrap = binding<
  Record<'kReadBytesOrError' | 'kBytesWritten' | 'kLastWriteWasAsync', number> & { streamBaseState: Int32Array }
>('stream_wrap', 'streamBaseState kReadBytesOrError kBytesWritten kLastWriteWasAsync');
export const TCP = nativeClass('TCP', binding('tcp_wrap', 'TCP'), 'open bind bind6 listen connect connect6');
/** Node 20 has no flag for SO_REUSEPORT. */
export const { UV_TCP_IPV6ONLY, UV_TCP_REUSEPORT = 0 } = need<{ UV_TCP_IPV6ONLY: number; UV_TCP_REUSEPORT?: number }>(
  "tcp_wrap's constants",
  () => binding('tcp_wrap', 'constants').constants,
  'UV_TCP_IPV6ONLY',
);
export const Pipe = nativeClass('Pipe', binding('pipe_wrap', 'Pipe'), 'bind listen connect');
export const kReinitializeHandle = symbolOf(net.Socket.prototype, 'kReinitializeHandle');
need('net.Socket', () => net.Socket.prototype, '_handle');
need('net.Server', () => new net.Server(), '_handle _connections _listen2');
need('tls.TLSSocket', () => tls.TLSSocket.prototype, '_wrapHandle');

// Datagrams and names: the handles stay, and their methods are replaced.

export const UDP = nativeClass<Private.UdpHandle>(
  'UDP',
  binding('udp_wrap', 'UDP'),
  'open bind bind6 connect connect6 disconnect send send6 recvStart recvStop getsockname getpeername bufferSize close',
);
export const { UV_UDP_IPV6ONLY, UV_UDP_REUSEPORT = 0 } = need<{ UV_UDP_IPV6ONLY: number; UV_UDP_REUSEPORT?: number }>(
  "udp_wrap's constants",
  () => binding('udp_wrap', 'constants').constants,
  'UV_UDP_IPV6ONLY',
);
export const cares = binding('cares_wrap', 'getaddrinfo getnameinfo');
export const ChannelWrap = nativeClass('ChannelWrap', cares, 'queryA queryAny queryPtr getHostByAddr');
export const GetAddrInfoReqWrap = nativeClass('GetAddrInfoReqWrap', cares, '');
export const GetNameInfoReqWrap = nativeClass('GetNameInfoReqWrap', cares, '');

// Timers are created through other parts of Node, because a test may have faked the global functions.

const timed = new net.Socket();
resourceOf('Timeout', () => timed.setTimeout(1), '_idleTimeout _idleStart _onTimeout _timerArgs _repeat _destroyed');
timed.destroy();
export const immediatePrototype: object = Object.getPrototypeOf(
  resourceOf(
    'Immediate',
    () => void process.getBuiltinModule('node:timers/promises').scheduler.yield(),
    '_onImmediate _argv _destroyed',
  ),
);

// Ticks and promise jobs

export const runTaskQueues = need<() => void>('process._tickCallback', () => Reflect.get(process, '_tickCallback'));
resourceOf('TickObject', () => process.nextTick(() => {}), 'callback');

// HTTP

const server = http.createServer();
const wire = new PassThrough();
server.emit('listening');
server.emit('connection', wire);
const parser = need<object>("a socket's parser", () => Reflect.get(wire, 'parser'), 'incoming _consumed');
export const HTTPParser = need<Private.NativeClass<Private.HttpParser> & Private.ParserCallbacks>(
  'HTTPParser',
  () => parser.constructor,
  'kOnMessageBegin kOnHeaders kOnBody kOnExecute',
);
need('HTTPParser', () => HTTPParser.prototype, 'initialize free close unconsume remove');
const connections = Reflect.get(server, symbolOf(server, 'http.server.connections'));
export const connectionsListPrototype = need<Private.ConnectionsList>(
  'ConnectionsList',
  () => Object.getPrototypeOf(connections),
  'all idle active expired',
);
wire.destroy();
server.close();
need('http.OutgoingMessage', () => new http.OutgoingMessage(), '_storeHeader _header');
need('http.Agent', () => new http.Agent(), 'addRequest totalSocketCount');
/** The key under which a handle stores its stream or socket. */
export const ownerSymbol = symbolOf(
  resourceOf('ZLIB', () => zlib.createInflate().close(), ''),
  'owner_symbol',
);
/** The source of the copy of undici that is behind `fetch`. */
export const undiciSource = need<string>(
  "Node's own undici",
  () => binding('natives', '')['internal/deps/undici/undici'],
);

// The thread pool

export const fsBinding = binding('fs', 'FSReqCallback kUsePromises FileHandle openFileHandle');
/** The arrays in which C++ returns the results of `stat` and `statfs`. */
export const { statValues, statFsValues } = binding<Record<'statValues' | 'statFsValues', Float64Array>>(
  'fs',
  'statValues statFsValues',
);
need('fs.Dir', () => fs.Dir.prototype, 'read readSync entries');
export const FSReqCallback = nativeClass<Private.NativeRequest>('FSReqCallback', fsBinding, '');
export const FileHandle = nativeClass<Private.NativeFileHandle>('FileHandle', fsBinding, 'fd close releaseFD');
/** Node 26 has classes for jobs of several steps. */
export const fileJobs = Object.keys(fsBinding)
  .filter((name) => name.endsWith('Job'))
  .map((name) => nativeClass(name, fsBinding, 'run'));
export const dirHandlePrototype: object = Object.getPrototypeOf(
  resourceOf('DIRHANDLE', () => fs.opendirSync(dirname(process.execPath)).closeSync(), 'read close'),
);
const zlibBinding = binding('zlib', 'Zlib');
/** There is one class for each family of formats. */
export const zlibClasses = Object.keys(zlibBinding)
  .filter((name) => /^(Zlib|Brotli|Zstd)/.test(name))
  .map((name) => nativeClass<Private.ZlibHandle>(name, zlibBinding, 'init write writeSync'));

// Listeners

need('EventEmitter', () => new EventEmitter(), '_events _eventsCount');
const target = new EventTarget();
target.addEventListener('probe', () => {});
/** The key of an EventTarget's map from each event type to its list of listeners. */
export const kEvents = symbolOf(target, 'kEvents');
need("an EventTarget's listener", () => Reflect.get(target, kEvents).get('probe').next, 'listener callback weak');
const channel = diagnostics.channel(Symbol('probe'));
channel.subscribe(() => {});
need('a diagnostics channel', () => channel, '_subscribers');
/** A diagnostics channel has this prototype while it has subscribers. */
export const activeChannelPrototype = need<object>(
  'ActiveChannel',
  () => Object.getPrototypeOf(channel),
  'subscribe unsubscribe bindStore',
);

// These are refused below the public functions, because a module may have saved those before the import.

export const ChildHandle = nativeClass('Process', binding('process_wrap', 'Process'), 'spawn');
export const spawnSync = binding('spawn_sync', 'spawn');
