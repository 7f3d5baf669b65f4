import { AnyEventError, messageOf } from '../../runtime/index.js';

/** Returns the EPROTO error for a connection to `label`. `cause` is the TLS library's error, a refusal, or a message. */
export function tlsFailure(label: string, cause: unknown): AnyEventError {
  // OpenSSL's message also contains addresses and file names, so `reason` is preferred.
  const reason = (cause as { reason?: unknown } | undefined)?.reason ?? cause;
  const message = `TLS with ${label} failed: ${messageOf(reason).trim()}`;
  return new AnyEventError('EPROTO', message, { cause: typeof cause === 'string' ? undefined : cause });
}
