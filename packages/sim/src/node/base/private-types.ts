// These are the types of what private-api.ts finds. Functions of libuv return 0 or a negative error number.
import type { Server, Socket } from 'node:net';

/** A class whose prototype is patched. */
export interface NativeClass<Instance = object> {
  new (): Instance;
  readonly prototype: Instance;
}

/** A pending call to libuv. */
export interface NativeRequest {
  oncomplete?: ((...outcome: unknown[]) => void) | undefined;
}

export interface SocketName {
  address?: string;
  family?: string;
  port?: number;
}

/** A stream that C++ can read and write, and whose other side is JavaScript. */
export interface NativeStream {
  readonly fd: number;
  onread(): void;
  readBuffer(bytes: Uint8Array): void;
  emitEOF(): void;
  finishWrite(request: object, status: number): void;
  finishShutdown(request: object, status: number): void;
  /** From Node 24 on, `request` may be null, and a write that has to wait returns a request. */
  writeBuffer(request: object | null, bytes: Uint8Array): number | object;
  useUserBuffer(buffer: Uint8Array): void;
}

/** A socket's handle. A TLS handle has another handle as its parent. */
export interface SocketHandle {
  /** The descriptor is -1 unless there is a real socket below. */
  readonly fd: number;
  onread(): void;
  _parent?: SocketHandle;
}

export type SocketInternals = Socket & { _handle: SocketHandle | null; _peername: SocketName | null };
export type ServerInternals = Server & { _handle: object | null; _connections: number };

export interface UdpHandle {
  onmessage(size: number, handle: UdpHandle, bytes: Buffer, from: SocketName): void;
  hasRef(): boolean;
  close(): void;
}

export interface TimeoutInternals extends Pick<NodeJS.Timeout, 'close' | 'refresh' | 'hasRef'> {
  /** The delay, or -1 after the timer is cleared. */
  _idleTimeout: number;
  /** Node sets this whenever the timer joins one of its lists. */
  _idleStart: number | null;
  _onTimeout: ((...args: unknown[]) => void) | null | undefined;
  _timerArgs: unknown[] | undefined;
  _repeat: number | null;
  _destroyed: boolean;
}

export interface ImmediateInternals {
  _onImmediate: (...args: unknown[]) => void;
  _argv: unknown[] | undefined;
  _destroyed: boolean;
}

/** The indexes at which a parser holds its callbacks. */
export type ParserCallbacks = Record<'kOnMessageBegin' | 'kOnHeaders' | 'kOnBody' | 'kOnExecute', number>;

export interface HttpParser {
  [callback: number]: unknown;
  incoming: object | null;
  _consumed: boolean;
  unconsume(): void;
  remove(): void;
  close(): void;
}

export interface ConnectionsList {
  active(): HttpParser[];
}

export interface ZlibHandle {
  onerror(...failure: unknown[]): void;
  writeSync(...args: unknown[]): void;
}

export interface NativeFileHandle {
  readonly fd: number;
  close(): Promise<void>;
  releaseFD(): void;
}

/** An entry in an EventTarget's list. `listener` identifies it, and `callback` is what Node calls. */
export interface ListenerEntry {
  next: ListenerEntry | undefined;
  readonly listener?: unknown;
  readonly weak?: boolean;
  callback: (...args: unknown[]) => unknown;
}
