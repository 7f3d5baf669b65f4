/// <reference lib="esnext.disposable" preserve="true" />

// The contract for backend authors. docs/backends.md explains how the parts fit.
export {
  checkBoolean,
  checkFunction,
  checkInteger,
  checkName,
  checkNonNegative,
  checkOptions,
} from './base/arguments.js';
export type { Bytes } from './base/bytes.js';
export { AnyEventError, toAnyEventError } from './base/errors.js';
export { log, setLogger } from './base/log.js';
export { currentBackend, enterBackend, useBackend } from './choice/current.js';
export type { Address, InetAddress, SocketOptions, UnixAddress } from './contract/address.js';
export { type Backend, type Capability, defineBackend, type Hooks } from './contract/backend.js';
export type { MessageLink, MessageListener, MessageSettings, WsMessageHooks } from './contract/messages.js';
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
} from './contract/network.js';
export type { Cancel, Reply } from './contract/reply.js';
export type {
  HttpEvents,
  HttpExchange,
  HttpListener,
  HttpListenRequest,
  HttpServerHooks,
  ReplyHead,
} from './contract/serving.js';
export type { Exit, FdHooks, ProcessHooks, SignalHooks, Spawned } from './contract/system.js';
export type { ThreadHooks, ThreadReply, ThreadRunner } from './contract/thread.js';
export type { LiveTls, PeerCheck, TlsEvents, TlsHooks, TlsInfo, TlsOptions, TlsSession } from './contract/tls.js';
export { type Census, takeCensus } from './future/census.js';
export type { BlockingHooks, Driver } from './loop/driver.js';
export { Loop } from './loop/loop.js';
export type { Watcher } from './loop/watcher.js';
export type { WatcherInfo } from './loop/work.js';
export { webSocketCloseError } from './net/ws-close.js';
export { answerUpgrade, type UpgradeRequest } from './net/ws-upgrade.js';
export { screenRequest } from './serving/screen.js';
export type { ByteStream } from './streams/byte-stream.js';
export { checkStream, type Poll, Stream } from './streams/stream.js';
