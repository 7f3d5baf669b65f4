/// <reference lib="esnext.disposable" preserve="true" />

export { formatHostPort, parseHostPort } from './address/host-port.js';
export type { Cancellable } from './base/abort.js';
export type { Bytes } from './base/bytes.js';
export { AnyEventError } from './base/errors.js';
export { type LogLevel, log, setLogger } from './base/log.js';
export { isStrict, setStrict } from './base/settings.js';
export { currentBackend, useBackend, withBackend } from './choice/current.js';
export type { Address, InetAddress, SocketOptions, UnixAddress } from './contract/address.js';
export type { Backend, Capability } from './contract/backend.js';
export type { WebSocketSettings } from './contract/messages.js';
export type { DnsOptions, DnsRecords } from './contract/network.js';
export type { Exit, SpawnOptions } from './contract/system.js';
export type { TlsInfo, TlsOptions } from './contract/tls.js';
export { lookup, resolve, reverseLookup } from './dns/dns.js';
export { all, allSettled, race } from './future/combine.js';
export { type CondVar, condvar } from './future/condvar.js';
export { coroutine } from './future/coroutine.js';
export type { Future, Wait } from './future/future.js';
export { Handle, type HandleCallbacks, type HandleOptions } from './handle/handle.js';
export type { ReadOptions } from './handle/options.js';
export type { HandleSettings, TimeoutKind } from './handle/settings.js';
export { onUncaught } from './loop/uncaught.js';
export type { Watcher } from './loop/watcher.js';
export type { WatcherInfo } from './loop/work.js';
export { webSocket } from './messages/client.js';
export type { Message } from './messages/inbox.js';
export type { MessageSocket } from './messages/message-socket.js';
export type { ConnectOptions, Endpoint } from './net/endpoint.js';
export type { Server } from './net/server.js';
export { tcpConnect } from './net/tcp-connect.js';
export { type ListenOptions, tcpServer } from './net/tcp-server.js';
export { type UdpSocket, udpSocket } from './net/udp.js';
export { wsConnect, wsServer } from './net/websocket.js';
export { type ChildProcess, child } from './process/child-process.js';
export { runCommand } from './process/run-command.js';
export { spawn } from './process/spawn.js';
export { chunk, rest, until } from './readers/bytes.js';
export { type PendingFrame, reader } from './readers/custom.js';
export { int } from './readers/int.js';
export type { IntFormat } from './readers/int-formats.js';
export { lengthPrefixed } from './readers/length-prefixed.js';
export { netstring } from './readers/netstring.js';
export type { Codec, Need, Reader, Writer } from './readers/parser.js';
export type { ReadBuffer } from './readers/read-buffer.js';
export { regex } from './readers/regex.js';
export { sequence } from './readers/sequence.js';
export { type JsonCoder, json, jsonLines } from './readers/text/json.js';
export { line } from './readers/text/line.js';
export { tlsDetect } from './readers/tls-detect.js';
export { uint } from './readers/uint.js';
export { httpServer } from './serving/http-server.js';
export type {
  HttpServer,
  HttpServerOptions,
  ReplyBody,
  ReplyHeaders,
  ServerReply,
  ServerRequest,
} from './serving/types.js';
export type { ByteStream } from './streams/byte-stream.js';
export { openFd } from './streams/open-fd.js';
export { socketPair } from './streams/socket-pair.js';
export { type Channel, channel } from './tasks/channel.js';
export { type TaskGroup, taskGroup } from './tasks/group.js';
export { type RetryOptions, retry } from './tasks/retry.js';
export { type Semaphore, semaphore } from './tasks/semaphore.js';
export { shield, uncancellable } from './tasks/shield.js';
export { withTimeout } from './tasks/timeout.js';
export { fromPromise, type Work } from './tasks/work.js';
export { type ThreadPool, threadPool } from './threads/pool.js';
export { activeWatchers } from './watchers/active.js';
export { idle } from './watchers/idle.js';
export { io } from './watchers/io.js';
export { postpone } from './watchers/postpone.js';
export { signal } from './watchers/signal.js';
export { deadline, now, random, sleep, time } from './watchers/time.js';
export { type Timer, timer } from './watchers/timer.js';
