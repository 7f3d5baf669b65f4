/**
 * The contract for backend authors: the loop, the stream base class, and the hooks that a backend implements.
 * docs/reference/backends.md explains how the parts fit.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { screenRequest } from './protocols/http-server/screen.js';
export { webSocketCloseError } from './protocols/websocket/errors.js';
export { deriveWsClient, deriveWsServer } from './protocols/websocket/stream-hooks.js';
export { answerUpgrade, type UpgradeRequest } from './protocols/websocket/upgrade.js';
export type { Address, InetAddress, SocketOptions, UnixAddress } from './runtime/base/address.js';
export {
  checkBoolean,
  checkFunction,
  checkInteger,
  checkName,
  checkNonNegative,
  checkOptions,
} from './runtime/base/arguments.js';
export type { Bytes } from './runtime/base/bytes.js';
export { AnyEventError, toAnyEventError } from './runtime/base/errors.js';
export { log, setLogger } from './runtime/base/log.js';
export { type Backend, type Capability, defineBackend, type Hooks } from './runtime/contract/backend.js';
export type { FileCall, FileCalls, FileHooks, FileStatus } from './runtime/contract/files.js';
export type {
  MessageLink,
  MessageListener,
  MessageSettings,
  WsLinkServerHooks,
  WsMessageHooks,
} from './runtime/contract/messages.js';
export type {
  DatagramSocket,
  Dialed,
  DnsHooks,
  DnsRecords,
  Listener,
  TcpHooks,
  UdpHooks,
  UnixHooks,
  WsClientHooks,
  WsListenRequest,
  WsServerHooks,
} from './runtime/contract/network.js';
export type { Cancel, Reply } from './runtime/contract/reply.js';
export type {
  HttpEvents,
  HttpExchange,
  HttpListener,
  HttpListenRequest,
  HttpServerHooks,
  ReplyHead,
} from './runtime/contract/serving.js';
export type { Exit, FdHooks, ProcessHooks, SignalHooks, Spawned } from './runtime/contract/system.js';
export type { ThreadHooks, ThreadReply, ThreadRunner } from './runtime/contract/thread.js';
export type {
  LiveTls,
  PeerCheck,
  TlsEvents,
  TlsHooks,
  TlsInfo,
  TlsOptions,
  TlsSession,
} from './runtime/contract/tls.js';
export { type Census, takeCensus } from './runtime/future/census.js';
export type { BlockingHooks, Driver } from './runtime/loop/driver.js';
export { Loop } from './runtime/loop/loop.js';
export type { Watcher } from './runtime/loop/watcher.js';
export type { WatcherInfo } from './runtime/loop/work.js';
export { currentBackend, enterBackend, useBackend } from './runtime/selection/current.js';
export type { ByteStream } from './runtime/stream/byte-stream.js';
export type { Poll } from './runtime/stream/io-watcher.js';
export { checkStream, Stream } from './runtime/stream/stream.js';
