import { AnyEventError, toAnyEventError } from '@anyevent/core/backend';

/** Tells apart what a TLSSocket reports alike: a failure of the connection keeps its code, and one of TLS is EPROTO. */
export function explain(peer: string, cause: unknown): AnyEventError {
  const { syscall, code, reason, message } = cause as NodeJS.ErrnoException & { reason?: string };
  if (syscall || cause instanceof AnyEventError) return toAnyEventError(cause);
  // With no system call behind it, this code is Node's word for an orderly end.
  if (code === 'ECONNRESET') return endedEarly(peer);
  return new AnyEventError('EPROTO', `TLS with ${peer} failed: ${(reason ?? message).trim()}`, { cause });
}

/** For a handshake whose connection has ended. */
export function endedEarly(peer: string): AnyEventError {
  return new AnyEventError('EPROTO', `TLS with ${peer} failed: the stream ended during the handshake`);
}
