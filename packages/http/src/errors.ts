import { AnyEventError } from '@anyevent/core';

// These errors are fatal to a Handle, because the rest of that connection's bytes cannot be trusted.

export function malformed(message: string, cause?: unknown): AnyEventError {
  return new AnyEventError('EBADMSG', message, { cause, fatal: true });
}

export function tooLarge(what: string, limit: number, option?: string): AnyEventError {
  const message = `${what} is over the limit of ${limit} bytes`;
  return new AnyEventError('ENOSPC', option ? `${message} (${option})` : message, { fatal: true });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof AnyEventError && codes.includes(error.code);
}
