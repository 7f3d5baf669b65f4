import type { SocketOptions } from '../../runtime/index.js';
import { SOCKET_DEFAULTS } from '../sockets/socket-options.js';

/** Names an inactivity timeout: for both directions, for reading, or for writing. */
export type TimeoutKind = 'timeout' | 'readTimeout' | 'writeTimeout';

/** The settings of a Handle. Each is a constructor option, and a property that can be read and set later. */
export interface HandleSettings extends SocketOptions {
  /** The longest time in ms with no reading and no writing. The default, 0, turns the timeout off. */
  timeout?: number | undefined;
  /** The longest time in ms with no reading. The default, 0, turns the timeout off. */
  readTimeout?: number | undefined;
  /** The longest time in ms with no writing. The default, 0, turns the timeout off. */
  writeTimeout?: number | undefined;
  /** The size in bytes of the largest frame, including its prefix or delimiter. The default is 64 MiB. */
  maxReadBuffer?: number | undefined;
  /** The largest number of unsent bytes. More is a fatal ENOSPC. By default there is no limit. */
  maxWriteBuffer?: number | undefined;
  /** The number of unsent bytes at or below which `onDrain` runs and `drained` resolves. The default is 0. */
  lowWaterMark?: number | undefined;
  /** The number of unsent bytes above which `pushWrite` returns false. The default is 64 KiB. */
  highWaterMark?: number | undefined;
  /** Whether the writes of one loop turn are sent together. The default is true. */
  autocork?: boolean | undefined;
  /** How long `close()` may wait without progress, in ms. The default is 30,000. */
  linger?: number | undefined;
}

/** The settings with their defaults filled in. */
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
