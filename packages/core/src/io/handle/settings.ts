import type { SocketOptions } from '../../runtime/index.js';
import { SOCKET_DEFAULTS } from '../sockets/socket-options.js';

/** Which inactivity period: of both directions, of reading, or of writing. */
export type TimeoutKind = 'timeout' | 'readTimeout' | 'writeTimeout';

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

/** Every setting, with a value. */
export type Settings = { [Name in keyof HandleSettings]-?: Exclude<HandleSettings[Name], undefined> };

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
  ...SOCKET_DEFAULTS,
};

export const SETTING_NAMES = Object.keys(DEFAULTS) as (keyof Settings)[];

export const TIMEOUT_KINDS: readonly TimeoutKind[] = ['timeout', 'readTimeout', 'writeTimeout'];
