import { AnyEventError, toAnyEventError } from '@anyevent/core/backend';

export const ENDED_EARLY = 'the stream ended during the handshake';

/** Tells apart what a TLSSocket reports alike: a failure of the connection keeps its code, and one of TLS is EPROTO. */
export function explain(peer: string, cause: unknown): AnyEventError {
  const { syscall, code, reason, message } = Object(cause) as NodeJS.ErrnoException & { reason?: string };
  if (syscall) return toAnyEventError(cause);
  // With no system call behind it, this code is Node's word for an orderly end.
  if (code === 'ECONNRESET') return explain(peer, ENDED_EARLY);
  const words = String(reason ?? message ?? cause).trim();
  return new AnyEventError('EPROTO', `TLS with ${peer} failed: ${words}`, { cause: message && cause });
}
