// What the runtime offers to the tiers above it. They import nothing else of it, except the `#host` modules.
export { type Cancellable, onAbort } from './base/abort.js';
export type { Address, InetAddress, SocketOptions, UnixAddress } from './base/address.js';
export {
  CANCELLABLE,
  checkArray,
  checkBoolean,
  checkBytes,
  checkData,
  checkFunction,
  checkInteger,
  checkName,
  checkNonNegative,
  checkNumber,
  checkOneOf,
  checkOptions,
  checkString,
  isBytes,
  isPromiseLike,
  type OptionChecks,
  outOfRange,
  show,
  wrongType,
} from './base/arguments.js';
export { type Bytes, concat, countBytes, EMPTY, encodeUtf8Into, preview, toBytes } from './base/bytes.js';
export { copyContext } from './base/context.js';
export { AnyEventError, asFatal, messageOf, summarize, toAnyEventError, withStack } from './base/errors.js';
export { LinkedList } from './base/linked-list.js';
export { log, logThrown } from './base/log.js';
export { settings } from './base/settings.js';
export { addBrand, hasBrand, sharedSymbol } from './base/shared.js';
export { type Backend, backendOf, hooksFor, supports } from './contract/backend.js';
export type { FileCall, FileCalls, FileDescriptor, FileHooks, FileStatus } from './contract/files.js';
export { checkHonoured, type Honours } from './contract/honours.js';
export type {
  MessageLink,
  MessageListener,
  MessageSettings,
  WebSocketSettings,
  WsLinkServerHooks,
  WsMessageHooks,
} from './contract/messages.js';
export type {
  DatagramOptions,
  DatagramSocket,
  Dialed,
  DnsOptions,
  DnsRecords,
  Listener,
  PortOptions,
  TcpHooks,
  WsClientHooks,
  WsConnectRequest,
  WsListenRequest,
  WsServerHooks,
} from './contract/network.js';
export type { Cancel, Reply } from './contract/reply.js';
export type { HttpEvents, HttpExchange, HttpListener, ReplyHead, RequestHead } from './contract/serving.js';
export type { Exit, Redirection, Redirections, Spawned, SpawnOptions } from './contract/system.js';
export type { ThreadReply, ThreadRunner } from './contract/thread.js';
export type {
  DirectTls,
  LiveTls,
  PeerCheck,
  TlsEvents,
  TlsHooks,
  TlsInfo,
  TlsOptions,
  TlsSession,
} from './contract/tls.js';
export { abortOn } from './future/abort-on.js';
export { cancelAll } from './future/cancellation.js';
export { chain } from './future/chain.js';
export { checkGenerator } from './future/coroutine.js';
export { type Future, FutureImpl, isFuture, unpack, type Wait } from './future/future.js';
export { Operation, type OperationSpec } from './future/operation.js';
export type { Source } from './future/source.js';
export { type Subscriber, Subscriptions, type Unsubscribe } from './future/subscriptions.js';
export { markAsCancellation } from './future/unobserved.js';
export { runCallback, startCallback } from './future/user-callback.js';
export { Hold } from './loop/hold.js';
export { Loop } from './loop/loop.js';
export { BaseWatcher, type Watcher } from './loop/watcher.js';
export type { Task } from './loop/work.js';
export { currentBackend } from './selection/current.js';
export type { ByteStream } from './stream/byte-stream.js';
export type { Delivery, DeliveryListener } from './stream/delivery.js';
export { IoWatcher, type Poll } from './stream/io-watcher.js';
export { checkStream, closedError, isStream, Stream } from './stream/stream.js';
export { Fifo } from './tasks/fifo.js';
export { iterate } from './tasks/iterate.js';
export { WaitQueue } from './tasks/wait-queue.js';
export { checkSignalName } from './watchers/signal.js';
export { TimeoutWatcher } from './watchers/timeout.js';
export { TimerWatcher } from './watchers/timer.js';
