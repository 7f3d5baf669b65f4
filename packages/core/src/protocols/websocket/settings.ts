import type { MessageSettings, WebSocketSettings } from '../../runtime/index.js';
import { checkBoolean, checkNonNegative, type OptionChecks } from '../../runtime/index.js';

const MIB = 1024 * 1024;

/** The limit on unread bytes for a link that cannot pause. */
export const DEFAULT_MAX_UNREAD = 64 * MIB;

/** `send` returns false above this many unsent bytes, and reading pauses above this many unread ones. */
export const HIGH_WATER = 64 * 1024;

export const SETTINGS: OptionChecks = {
  maxMessageSize: checkNonNegative,
  maxWriteBuffer: checkNonNegative,
  heartbeat: checkNonNegative,
  compress: checkBoolean,
};

export function messageSettings(given: WebSocketSettings = {}): MessageSettings {
  const { maxMessageSize = 16 * MIB, maxWriteBuffer = 64 * MIB, heartbeat = 0, compress = false } = given;
  return { maxMessageSize, maxWriteBuffer, heartbeat: heartbeat === Infinity ? 0 : heartbeat, compress };
}
