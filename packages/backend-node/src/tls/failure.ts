import { AnyEventError, toAnyEventError } from '@anyevent/core/backend';

/** Classifies a TLSSocket's error: a connection failure keeps its code, and a TLS failure becomes EPROTO. */
export function toTlsError(peer: string, cause: unknown): AnyEventError {
  const { syscall, code, reason, message } = cause as NodeJS.ErrnoException & { reason?: string };
  if (syscall || cause instanceof AnyEventError) return toAnyEventError(cause);
  // Without a system call, this code is how Node reports an orderly end.
  if (code === 'ECONNRESET') return endedEarly(peer);
  return new AnyEventError('EPROTO', `TLS with ${peer} failed: ${(reason ?? message).trim()}`, { cause });
}

/** Returns the error for a connection that ended during the handshake. */
export function endedEarly(peer: string): AnyEventError {
  return new AnyEventError('EPROTO', `TLS with ${peer} failed: the stream ended during the handshake`);
}
