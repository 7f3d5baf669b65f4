/**
 * Watchers, Futures, condvars, tasks, Handles, sockets and servers. A library imports this module and no backend, so
 * that it runs on whichever backend the application chooses. See docs/guides/tutorial.md.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { formatHostPort, parseHostPort } from './io/address/host-port.js';
export { lookup, resolve, reverseLookup } from './io/dns/dns.js';
export { Handle, type HandleCallbacks, type HandleOptions } from './io/handle/handle.js';
export type { ReadOptions } from './io/handle/options.js';
export type { HandleSettings, TimeoutKind } from './io/handle/settings.js';
export { type ChildProcess, child } from './io/process/child-process.js';
export { runCommand } from './io/process/run-command.js';
export { spawn } from './io/process/spawn.js';
export { chunk, rest, until } from './io/readers/bytes.js';
export { type PendingFrame, reader } from './io/readers/custom.js';
export { int } from './io/readers/int.js';
export type { IntFormat } from './io/readers/int-formats.js';
export { lengthPrefixed } from './io/readers/length-prefixed.js';
export { netstring } from './io/readers/netstring.js';
export type { Codec, Need, Reader, Writer } from './io/readers/parser.js';
export type { ReadBuffer } from './io/readers/read-buffer.js';
export { regex } from './io/readers/regex.js';
export { sequence } from './io/readers/sequence.js';
export { type JsonCoder, json, jsonLines } from './io/readers/text/json.js';
export { line } from './io/readers/text/line.js';
export { tlsDetect } from './io/readers/tls-detect.js';
export { uint } from './io/readers/uint.js';
export type { ConnectOptions, Endpoint } from './io/sockets/endpoint.js';
export type { Server } from './io/sockets/server.js';
export { tcpConnect } from './io/sockets/tcp-connect.js';
export { type ListenOptions, tcpServer } from './io/sockets/tcp-server.js';
export { type UdpSocket, udpSocket } from './io/sockets/udp.js';
export { openFd } from './io/streams/open-fd.js';
export { socketPair } from './io/streams/socket-pair.js';
export { type ThreadPool, threadPool } from './io/threads/pool.js';
export { httpServer } from './protocols/http-server/http-server.js';
export type {
  HttpServer,
  HttpServerOptions,
  ReplyBody,
  ReplyHeaders,
  ServerReply,
  ServerRequest,
} from './protocols/http-server/types.js';
export { wsConnect, wsServer } from './protocols/websocket/byte-streams.js';
export { webSocket } from './protocols/websocket/client.js';
export type { Message } from './protocols/websocket/inbox.js';
export type { MessageSocket } from './protocols/websocket/message-socket.js';
export type { Cancellable } from './runtime/base/abort.js';
export type { Address, InetAddress, SocketOptions, UnixAddress } from './runtime/base/address.js';
export type { Bytes } from './runtime/base/bytes.js';
export { AnyEventError } from './runtime/base/errors.js';
export { type LogLevel, log, setLogger } from './runtime/base/log.js';
export { isStrict, setStrict } from './runtime/base/settings.js';
export type { Backend, Capability } from './runtime/contract/backend.js';
export type { WebSocketSettings } from './runtime/contract/messages.js';
export type { DnsOptions, DnsRecords } from './runtime/contract/network.js';
export type { Exit, SpawnOptions } from './runtime/contract/system.js';
export type { TlsInfo, TlsOptions } from './runtime/contract/tls.js';
export { all, allSettled, race } from './runtime/future/combine.js';
export { type CondVar, condvar } from './runtime/future/condvar.js';
export { coroutine } from './runtime/future/coroutine.js';
export type { Future, Wait } from './runtime/future/future.js';
export { onUncaught } from './runtime/loop/uncaught.js';
export type { Watcher } from './runtime/loop/watcher.js';
export type { WatcherInfo } from './runtime/loop/work.js';
export { currentBackend, useBackend, withBackend } from './runtime/selection/current.js';
export type { ByteStream } from './runtime/stream/byte-stream.js';
export { type Channel, channel } from './runtime/tasks/channel.js';
export { type TaskGroup, taskGroup } from './runtime/tasks/group.js';
export { type RetryOptions, retry } from './runtime/tasks/retry.js';
export { type Semaphore, semaphore } from './runtime/tasks/semaphore.js';
export { shield, uncancellable } from './runtime/tasks/shield.js';
export { withTimeout } from './runtime/tasks/timeout.js';
export { fromPromise, type Work } from './runtime/tasks/work.js';
export { activeWatchers } from './runtime/watchers/active.js';
export { idle } from './runtime/watchers/idle.js';
export { io } from './runtime/watchers/io.js';
export { postpone } from './runtime/watchers/postpone.js';
export { signal } from './runtime/watchers/signal.js';
export { deadline, now, random, sleep, time } from './runtime/watchers/time.js';
export { type Timer, timer } from './runtime/watchers/timer.js';
