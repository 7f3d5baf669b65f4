import type { Cancellable } from '../base/abort.js';
import {
  CANCELLABLE,
  checkBoolean,
  checkFunction,
  checkNonNegative,
  checkOneOf,
  type OptionChecks,
} from '../base/arguments.js';
import type { AnyEventError } from '../base/errors.js';
import type { SocketOptions } from '../contract/address.js';
import type { TlsOptions } from '../contract/tls.js';
import { CONNECT_OPTIONS, type ConnectOptions, type Endpoint, SOCKET_OPTIONS } from '../net/endpoint.js';
import type { ReadBuffer } from '../readers/read-buffer.js';
import type { ByteStream } from '../streams/byte-stream.js';
import { checkStream } from '../streams/stream.js';
import { checkTlsOptions } from '../tls/options.js';
import type { Handle } from './handle.js';

/** Which inactivity period: of both directions, of reading, or of writing. */
export type TimeoutKind = 'timeout' | 'readTimeout' | 'writeTimeout';

/** Each is an option of the constructor, and a property that can be read and set later. */
export interface HandleCallbacks {
  /** Observes every error that `onConnectError` does not take. The Futures concerned fail all the same. */
  onError?: ((error: AnyEventError, handle: Handle) => void) | undefined;
  /** The peer has ended its side between frames. Writing goes on. */
  onEof?: ((handle: Handle) => void) | undefined;
  /** A standing consumer of raw bytes, called again for as long as it takes some. It replaces `readEach`. */
  onRead?: ((buffer: ReadBuffer, handle: Handle) => void) | undefined;
  /** The unsent bytes have fallen to `lowWaterMark`, or were there when this was set. */
  onDrain?: ((handle: Handle) => void) | undefined;
  /** An inactivity period has passed, and starts again. Without this, that is a fatal ETIMEDOUT. */
  onTimeout?: ((kind: TimeoutKind, handle: Handle) => void) | undefined;
  /** `retry` drops this connection and its queues, and goes on to the next address. */
  onConnect?: ((handle: Handle, retry: () => void) => void) | undefined;
  /** If set, called in place of `onError`. */
  onConnectError?: ((error: AnyEventError, handle: Handle) => void) | undefined;
  /** After a handshake that succeeded. */
  onStartTls?: ((handle: Handle) => void) | undefined;
  /** The peer has sent close_notify. Without this, that is the end of the stream. */
  onStopTls?: ((handle: Handle) => void) | undefined;
}

/** Each is an option of the constructor, and a property that can be read and set later. */
export interface HandleSettings extends SocketOptions {
  /** The longest time with no reading and no writing; 0, the default, is off. */
  timeout?: number | undefined;
  /** The longest time with no reading; 0, the default, is off. */
  readTimeout?: number | undefined;
  /** The longest time with no writing; 0, the default, is off. */
  writeTimeout?: number | undefined;
  /** The largest frame, with its prefix or delimiter. Default 64 MiB. */
  maxReadBuffer?: number | undefined;
  /** The most unsent bytes. Default: no limit. */
  maxWriteBuffer?: number | undefined;
  /** For `onDrain` and `drained`. Default 0. */
  lowWaterMark?: number | undefined;
  /** Above it, `pushWrite` returns false. Default 64 KiB. */
  highWaterMark?: number | undefined;
  /** Join the writes of one turn. Default true. */
  autocork?: boolean | undefined;
  /** How long `close()` may go without progress. Default 30,000. */
  linger?: number | undefined;
}

/** What a Handle is made from: a `stream`, or an endpoint to `connect` to. */
export type HandleOptions = HandleCallbacks &
  HandleSettings &
  ConnectOptions & { tls?: 'connect' | 'accept' | undefined; tlsOptions?: TlsOptions | undefined } & (
    | { stream: ByteStream; connect?: undefined }
    | { connect: Endpoint; stream?: undefined }
  );

/** Options of `read`, `next` and `frames`. */
export interface ReadOptions extends Cancellable {
  /**
   * What an abort does besides failing this read. 'destroy' (default) ends the handle, so that a late reply is never
   * taken for the next one. 'discard' keeps the read's place and drops its frame. 'keep' leaves the frame for the
   * next read.
   */
  onAbort?: 'destroy' | 'discard' | 'keep' | undefined;
}

/** Every setting, with a value. */
export type Settings = { [Name in keyof HandleSettings]-?: Exclude<HandleSettings[Name], undefined> };

/** @internal */
export const DEFAULTS: Readonly<Settings> = {
  timeout: 0,
  readTimeout: 0,
  writeTimeout: 0,
  maxReadBuffer: 64 * 1024 * 1024,
  maxWriteBuffer: Infinity,
  lowWaterMark: 0,
  highWaterMark: 64 * 1024,
  autocork: true,
  linger: 30_000,
  noDelay: true,
  keepAlive: false,
};

/** @internal */
export const SETTING_NAMES = Object.keys(DEFAULTS) as (keyof Settings)[];

/** @internal */
export const CALLBACK_NAMES: readonly (keyof HandleCallbacks)[] = [
  'onError',
  'onEof',
  'onRead',
  'onDrain',
  'onTimeout',
  'onConnect',
  'onConnectError',
  'onStartTls',
  'onStopTls',
];

/** @internal */
export const TIMEOUT_KINDS: readonly TimeoutKind[] = ['timeout', 'readTimeout', 'writeTimeout'];

/** @internal */
export function checkRole(name: string, value: unknown): void {
  checkOneOf(name, value, ['connect', 'accept']);
}

/** @internal */
export const HANDLE_OPTIONS: OptionChecks = {
  ...Object.fromEntries(CALLBACK_NAMES.map((name) => [name, checkFunction])),
  ...Object.fromEntries(SETTING_NAMES.map((name) => [name, checkNonNegative])),
  ...SOCKET_OPTIONS,
  ...CONNECT_OPTIONS,
  autocork: checkBoolean,
  stream: checkStream,
  connect(): void {}, // It is checked as it is parsed.
  tls: checkRole,
  tlsOptions: checkTlsOptions,
};

/** @internal */
export const READ_OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  onAbort: (name, value) => checkOneOf(name, value, ['destroy', 'discard', 'keep']),
};
