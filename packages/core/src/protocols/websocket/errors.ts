import { AnyEventError, preview, toBytes } from '../../runtime/index.js';
import { GOING_AWAY, NO_CODE, NO_FRAME, NORMAL } from './close-codes.js';

/** Returns the error that a WebSocket's close status means for its byte stream, or undefined for a clean end. */
export function webSocketCloseError(status: number, reason: Uint8Array | string = ''): AnyEventError | undefined {
  if (status === NORMAL || status === GOING_AWAY || status === NO_CODE) return undefined;
  if (status === NO_FRAME) return endedAbruptly();
  const detail = reason.length > 0 ? `: ${preview(toBytes(reason))}` : '';
  return new AnyEventError('ECONNRESET', `the peer closed the WebSocket with status ${status}${detail}`);
}

export function endedAbruptly(): AnyEventError {
  return new AnyEventError('ECONNRESET', 'the WebSocket ended without a close frame');
}

export function tooMuchUnread(limit: number): AnyEventError {
  return new AnyEventError('ENOSPC', `over ${limit} bytes are unread, and this backend cannot pause a peer`);
}
