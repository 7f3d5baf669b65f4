import { AnyEventError, messageOf } from '../../runtime/index.js';

/** The EPROTO of a connection to `label`. `cause` is the TLS library's error, a refusal, or plain words. */
export function tlsFailure(label: string, cause: unknown): AnyEventError {
  // OpenSSL's own message buries its `reason` among addresses and file names.
  const reason = (cause as { reason?: unknown } | undefined)?.reason ?? cause;
  const message = `TLS with ${label} failed: ${messageOf(reason).trim()}`;
  return new AnyEventError('EPROTO', message, { cause: typeof cause === 'string' ? undefined : cause });
}
