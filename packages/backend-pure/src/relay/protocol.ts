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
export const PROTOCOL_VERSION = 3;

/** The id of the endpoint that stands for a whole thread. The main thread counts up from it, the relay down. */
export const ROOT = 0;

/** How much may be on its way in each direction of a stream. */
export const STREAM_WINDOW = 256 * 1024;

/** What a chunk counts for in a window. The surcharge bounds the number of tiny ones. */
export function weigh(bytes: Uint8Array): number {
  return bytes.length + 64;
}

/** What a WebSocket message counts for among unsent bytes, besides its size. It bounds the number of empty ones. */
export const FRAME_HEADER = 2;

/** Text travels as UTF-8, which fits a slot of shared memory. */
export function textOf(bytes: Bytes): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

/** The work that the relay thread does on request. */
export type Service =
  | `${'tcp' | 'unix'}.${'connect' | 'listen'}`
  | `ws.${'dial' | 'connect' | 'listen' | 'messages'}`
  | `http.${'listen' | 'stream'}`
  | `udp.${'bind' | 'send'}`
  | `dns.${'lookup' | 'resolve' | 'reverse'}`
  | 'process.spawn'
  | 'loop.poll'
  | 'fd.open'
  | `tls.${'options' | 'questions' | 'open' | 'direct'}`;

/** A stream in the relay thread. */
export interface StreamInfo {
  id: number;
  kind: Stream['kind'];
  localAddress?: Address | undefined;
  remoteAddress?: Address | undefined;
  /** Whether 'tls.direct' takes it. */
  suitsDirectTls?: boolean | undefined;
}

/** The request of 'tls.open'. `tlsOptions` is the id of a 'tls.options'. */
export interface SessionRequest {
  role: 'connect' | 'accept';
  peerName: string | undefined;
  tlsOptions: number;
}

/** The request of 'tls.direct'. From then on the id `stream` stands for the plain text, and reports the handshake. */
export interface SecureRequest extends SessionRequest {
  stream: number;
  unread: Bytes;
}

/** A WebSocket in the relay thread that keeps messages apart. */
export interface LinkInfo extends Pick<MessageLink, 'protocol' | 'remoteAddress'> {
  id: number;
}

/** An HTTP request in the relay thread. */
export interface ExchangeInfo
  extends Pick<HttpExchange, 'method' | 'target' | 'rawHeaders' | 'remoteAddress' | 'isOpening'> {
  id: number;
  body: StreamInfo | undefined;
}

/** The result of a service: plain data, and the streams that it opened. */
export interface Result {
  value: unknown;
  streams: StreamInfo[];
}

/** The parts of a WebSocket's request that are endpoints in the relay thread, by their ids. */
export interface WsReferences {
  /** Of a 'tls.options'. */
  tlsOptions: number | undefined;
  /** Of a 'tls.questions'. */
  questions: number | undefined;
  /** Of a 'ws.dial'. */
  dialed?: number | undefined;
}

/** What the main thread says, and the value that goes with it. */
export interface Commands {
  /** To the root: make the endpoint `id`. */
  start: { id: number; service: Service; request: unknown };
  /** Ends any endpoint, or cancels its work. A stream takes its linger. */
  close: number;
  /** So much more may be sent: of a stream's input, of messages, datagrams, connections or requests. */
  credit: number;
  /** To a stream: give up the credit that is left, and take no input until there is new credit. */
  suspend: undefined;
  write: Bytes;
  shutdown: undefined;
  /** A `shutdown` that writes something, as a WebSocket's does. It is answered by `parted`. */
  part: undefined;
  /** To a stream: read no more without new credit. It is answered by `recalled`, once the output has left. */
  recall: undefined;
  /** To a stream under TLS: half-close the connection itself. */
  shutdownBelow: undefined;
  configure: SocketOptions;
  kill: string;
  /** To an HTTP listener: its `close`, which it outlives until it has `drained`; and its `cut`. */
  stop: undefined;
  cut: undefined;
  /** The answer to `catchUp`. */
  caughtUp: undefined;
  respond: { head: ReplyHead; body: string | Bytes | undefined };
  upgrade: Parameters<HttpExchange['upgrade']>[0];
  /** A text message. A binary one is a `write`. */
  text: Bytes;
  ping: undefined;
  /** Sends a close frame. */
  goodbye: { code: number; reason: string };
  decrypt: Bytes;
  encrypt: Bytes;
  /** To the `question` with this number: the id of the options, if it was about those; or a refusal. */
  answer: { number: number; tlsOptions?: number | undefined; error?: PackedError };
}

/** What the relay thread says. */
export interface Reports {
  /** To the root. */
  log: { level: 'error' | 'warn' | 'info' | 'debug'; message: string };
  resolved: Result;
  /** An operation, the opening of a descriptor, or a TLS session failed. */
  failed: PackedError;
  accepted: StreamInfo;
  /** A descriptor's stream, which the main thread has been using since it asked for it. */
  opened: StreamInfo;
  datagram: { bytes: Bytes; from: InetAddress };
  exited: Exit;
  /** No process is left in a child's group. */
  groupEnded: undefined;
  data: Bytes;
  end: undefined;
  /** Chunks of this weight have left the process. */
  sent: number;
  /** What `part` wrote has left the process, or never will. */
  parted: undefined;
  recalled: undefined;
  request: ExchangeInfo;
  /** An HTTP listener asks for `caughtUp`, to this id, once the handler has had its chance to answer. */
  catchUp: number;
  drained: undefined;
  upgraded: LinkInfo;
  /** An exchange or a WebSocket is over. */
  ended: PackedError | undefined;
  /** A text message. A binary one is `data`. */
  text: Bytes;
  heard: undefined;
  closing: { code: number; reason: string };
  readFailed: PackedError;
  writeFailed: PackedError;
  /** With a `peer`: may it pass? With none: what are the server's options now? */
  question: { number: number; peer: TlsInfo | undefined };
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
