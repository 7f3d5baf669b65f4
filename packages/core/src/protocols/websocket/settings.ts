import type { MessageSettings, WebSocketSettings } from '../../runtime/index.js';
import { checkBoolean, checkNonNegative, type OptionChecks } from '../../runtime/index.js';

const MIB = 1024 * 1024;

/** Above this many bytes unsent, `send` gives false; above as many unread, the peer is held back. */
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
