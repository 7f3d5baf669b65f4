import type {
  Address,
  Bytes,
  Exit,
  HttpExchange,
  InetAddress,
  MessageLink,
  ReplyHead,
  SocketOptions,
  Stream,
  TlsInfo,
} from '@anyevent/core/backend';
import type { PackedError } from './packed-error.js';

/** A bundle may find another release of the thread's code. Raise this when the two could not work together. */
export const PROTOCOL_VERSION = 4;

/** The id of the endpoint that represents a whole thread. The main thread counts up from it, the relay down. */
export const ROOT = 0;

/** The flow-control window for each direction of a stream. */
export const STREAM_WINDOW = 256 * 1024;

/** Returns how much of a window a chunk uses. The fixed overhead bounds the number of tiny chunks. */
export function windowCost(bytes: Uint8Array): number {
  return bytes.length + 64;
}

/** Returns what a WebSocket message counts for among unsent bytes. Two bytes of header bound the number of empty ones. */
export function frameSize(message: string | Uint8Array): number {
  return Buffer.byteLength(message) + 2;
}

/** Text travels as UTF-8, which fits a slot of shared memory. */
export function textOf(bytes: Bytes): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

/** The work that the relay thread does on request. */
export type ServiceName =
  | `${'tcp' | 'unix'}.${'connect' | 'listen'}`
  | `ws.${'dial' | 'connect' | 'listen'}`
  | `http.${'listen' | 'stream'}`
  | `udp.${'bind' | 'send'}`
  | `dns.${'lookup' | 'resolve' | 'reverse'}`
  | 'process.spawn'
  | 'loop.poll'
  | 'fd.open'
  | 'file.call'
  | `tls.${'options' | 'callbacks' | 'open' | 'direct'}`;

/** A stream in the relay thread. */
export interface StreamInfo {
  id: number;
  kind: Stream['kind'];
  localAddress?: Address | undefined;
  remoteAddress?: Address | undefined;
  /** Whether 'tls.direct' supports this stream. */
  suitsDirectTls?: boolean | undefined;
}

/** The request of 'tls.open'. `tlsOptions` is the id of a 'tls.options'. */
export interface TlsSessionRequest {
  role: 'connect' | 'accept';
  peerName: string | undefined;
  tlsOptions: number;
}

/** The request of 'tls.direct'. From then on the id `stream` refers to the plain text, and reports the handshake. */
export interface DirectTlsRequest extends TlsSessionRequest {
  stream: number;
  unread: Bytes;
}

/** A WebSocket in the relay thread. */
export interface LinkInfo extends Pick<MessageLink, 'protocol' | 'localAddress' | 'remoteAddress'> {
  id: number;
}

/** An HTTP request in the relay thread. */
export interface ExchangeInfo
  extends Pick<HttpExchange, 'method' | 'target' | 'rawHeaders' | 'remoteAddress' | 'isOpening'> {
  id: number;
  body: StreamInfo | undefined;
  /** The listener's slot for this connection's handshake. `info` is sent only if the slot holds another one. */
  tls: { slot: number; info: TlsInfo | undefined } | undefined;
}

/** The result of a service: plain data, and the streams that it opened. */
export interface ServiceResult {
  value: unknown;
  streams: StreamInfo[];
}

/** The parts of a WebSocket's request that are endpoints in the relay thread, by their ids. */
export interface WsReferences {
  /** The id of a 'tls.options'. */
  tlsOptions: number | undefined;
  /** The id of a 'tls.callbacks'. */
  tlsCallbacks: number | undefined;
  /** The id of a 'ws.dial'. */
  dialed?: number | undefined;
}

/** The messages from the main thread, and the value that each carries. */
export interface Commands {
  /** Asks the root to create the endpoint `id`. */
  start: { id: number; service: ServiceName; request: unknown };
  /** Closes any endpoint, or cancels its work. For a stream, the value is the linger time. */
  close: number;
  /** Allows this much more to be sent: stream input, messages, datagrams, connections or requests. */
  credit: number;
  /** Makes a stream discard its remaining credit, and stop reading until it gets more. */
  suspend: undefined;
  write: Bytes;
  shutdown: undefined;
  /** A `shutdown` that sends close_notify. The stream replies with `shutdownSent`. */
  shutdownTls: undefined;
  /** Like `suspend`, but the stream replies with `quiesced` once its output has been sent. */
  quiesce: undefined;
  /** Half-closes the TCP connection below a TLS stream. */
  shutdownBelow: undefined;
  configure: SocketOptions;
  kill: string;
  /** These two call an HTTP listener's `close` and `cut`. The endpoint remains until it reports `drained`. */
  stop: undefined;
  cut: undefined;
  /** The answer to `catchUp`. */
  caughtUp: undefined;
  respond: { head: ReplyHead; body: string | Bytes | undefined };
  upgrade: Parameters<HttpExchange['upgrade']>[0];
  /** A text message. A binary one is a `write`. */
  text: Bytes;
  /** Several messages, to be sent in one write. */
  batch: (string | Uint8Array)[];
  ping: undefined;
  /** Sends a close frame. The relay answers with `closeSent` once the frame has left the process. */
  sendClose: { code: number; reason: string };
  setLinger: number;
  decrypt: Bytes;
  encrypt: Bytes;
  /** The result of the `invoke` with this number: the id of the options, if they were requested, or an error. */
  callbackResult: { number: number; tlsOptions?: number | undefined; error?: PackedError };
}

/** The messages from the relay thread, and the value that each carries. */
export interface Reports {
  /** A log message, addressed to the root. */
  log: { level: 'error' | 'warn' | 'info' | 'debug'; message: string };
  resolved: ServiceResult;
  /** An operation, the opening of a descriptor, or a TLS session failed. */
  failed: PackedError;
  accepted: StreamInfo | LinkInfo;
  /** A descriptor's stream, which the main thread may already be using. */
  opened: StreamInfo;
  datagram: { bytes: Bytes; from: InetAddress };
  exited: Exit;
  /** No process is left in a child's group. */
  groupEnded: undefined;
  data: Bytes;
  end: undefined;
  /** Chunks with this total `windowCost` have left the process. */
  sent: number;
  /** The close_notify of `shutdownTls` has left the process, or never will. */
  shutdownSent: undefined;
  quiesced: undefined;
  request: ExchangeInfo;
  /** Asks for `caughtUp` to be sent to this id once the HTTP handler has had a chance to answer. */
  catchUp: number;
  drained: undefined;
  upgraded: LinkInfo;
  /** An exchange or a WebSocket is over. */
  ended: PackedError | undefined;
  /** A text message. A binary one is `data`. */
  text: Bytes;
  heard: undefined;
  closing: { code: number; reason: string };
  closeSent: undefined;
  readFailed: PackedError;
  /** A WebSocket's write may fail without an error. */
  writeFailed: PackedError | undefined;
  /** Invokes `checkPeer` on the main thread or, if there is no `peer`, requests the server's current TLS options. */
  invoke: { number: number; peer: TlsInfo | undefined };
  secure: TlsInfo;
  cipherText: Bytes;
  decrypted: undefined;
  encrypted: undefined;
}

/** The messages that can travel in shared memory: they are frequent, and carry bytes, a number or nothing. */
export const SIMPLE_MESSAGES: readonly string[] = [
  'write',
  'data',
  'sent',
  'credit',
  'close',
  'shutdown',
  'end',
  'decrypt',
  'encrypt',
  'cipherText',
  'decrypted',
  'encrypted',
  'text',
  'heard',
] satisfies (keyof Commands | keyof Reports)[];
