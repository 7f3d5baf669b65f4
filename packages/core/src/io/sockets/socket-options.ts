// The checks, defaults and rules of SocketOptions, for connections, servers and Handles.

import type { SocketOptions } from '../../runtime/index.js';
import { checkBoolean, checkNonNegative, type OptionChecks, outOfRange } from '../../runtime/index.js';

/** Linux accepts no longer delay, and Node does not report the failure. */
const MAX_KEEP_ALIVE_DELAY = 32_767_000;

export const SOCKET_OPTIONS: OptionChecks = {
  noDelay: checkBoolean,
  keepAlive: checkBoolean,
  keepAliveDelay(name, value): void {
    checkNonNegative(name, value);
    if (value > MAX_KEEP_ALIVE_DELAY) throw outOfRange(name, `at most ${MAX_KEEP_ALIVE_DELAY}`, value);
  },
};

export const SOCKET_DEFAULTS = { noDelay: true, keepAlive: false, keepAliveDelay: 0 } satisfies Required<SocketOptions>;

/** Returns the socket options among `options`. Those that are left out stay undefined. */
export function pickSocketOptions({ noDelay, keepAlive, keepAliveDelay }: SocketOptions): SocketOptions {
  return { noDelay, keepAlive, keepAliveDelay };
}

/** Returns the options for a new connection, with their defaults. */
export function withSocketDefaults(options: SocketOptions): SocketOptions {
  const { noDelay = SOCKET_DEFAULTS.noDelay, keepAlive = impliesKeepAlive(options) } = options;
  return { ...pickSocketOptions(options), noDelay, keepAlive };
}

/** Setting a delay turns keep-alive on. */
export function impliesKeepAlive({ keepAliveDelay }: SocketOptions): boolean {
  return Boolean(keepAliveDelay);
}

/** Returns the options that a hook must list in `honours`, because the first backends did not know them. */
export function laterSocketOptions({ keepAliveDelay }: SocketOptions): Pick<SocketOptions, 'keepAliveDelay'> {
  return { keepAliveDelay };
}

/** Returns what to pass to `configure` after the option `name` has changed. Keep-alive and its delay go together. */
export function changedSocketOptions(name: string, options: SocketOptions): SocketOptions {
  const { noDelay, ...keepAlive } = pickSocketOptions(options);
  return name === 'noDelay' ? { noDelay } : keepAlive;
}
