import { AnyEventError, preview, toBytes } from '../../runtime/index.js';

/** Normal closure, going away, and a close frame with no status (RFC 6455, section 7.4.1). */
const CLEAN = [1000, 1001, 1005];
const NO_CLOSE_FRAME = 1006;

/** What a WebSocket's close status means for its stream, on every backend: undefined for a clean end, else the error. */
export function webSocketCloseError(status: number, reason: Uint8Array | string = ''): AnyEventError | undefined {
  if (CLEAN.includes(status)) return undefined;
  if (status === NO_CLOSE_FRAME) return new AnyEventError('ECONNRESET', 'the WebSocket ended without a close frame');
  const detail = reason.length > 0 ? `: ${preview(toBytes(reason))}` : '';
  return new AnyEventError('ECONNRESET', `the peer closed the WebSocket with status ${status}${detail}`);
}
