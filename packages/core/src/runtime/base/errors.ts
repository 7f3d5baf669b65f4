import { addBrand, hasBrand, sharedSymbol } from './shared.js';

const BRAND = sharedSymbol('error');

/**
 * The error of a failed operation. Its `code` is EPIPE, EBADMSG, ENOSPC, ETIMEDOUT, EPROTO, ENOTSUP, EDEADLK,
 * ECANCELED, or a code of the operating system.
 */
export class AnyEventError extends Error {
  /** The kind of failure, such as 'ETIMEDOUT'. Recognise errors by this code, and not by their message. */
  readonly code: string;
  /** Whether this error ended the Handle on which it occurred. */
  readonly fatal: boolean;

  /** Creates an error with a code and a message. */
  constructor(
    code: string,
    message: string,
    options?: {
      /** The underlying error. */
      cause?: unknown;
      /** Whether the error ends its Handle. The default is false. */
      fatal?: boolean | undefined;
    },
  ) {
    super(message, options?.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.fatal = options?.fatal ?? false;
  }

  /** @internal `instanceof` also accepts the errors of another copy of core. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass keeps the usual test
    return this === AnyEventError ? hasBrand(value, BRAND) : Function.prototype[Symbol.hasInstance].call(this, value);
  }
}
addBrand(AnyEventError, BRAND);
Object.defineProperty(AnyEventError.prototype, 'name', { value: 'AnyEventError', writable: true, configurable: true });

export function messageOf(error: unknown): string {
  try {
    return error instanceof Error ? error.message : String(error);
  } catch {
    return 'a value that cannot be printed';
  }
}

/** One line for a log: the code, if there is one, and the message. */
export function summarize(error: unknown): string {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? `${code}: ${messageOf(error)}` : messageOf(error);
}

/** The lines of a stack that follow its message, each after a line end. */
export function framesOf(stack: string): string {
  const start = stack.search(/\n\s+at /);
  // Firefox and Safari leave the message out.
  return start >= 0 ? stack.slice(start) : stack.includes('@') ? `\n${stack}` : '';
}

/** Returns `summarize(error)`, followed by the stack if there is one. */
export function withStack(error: unknown): string {
  const stack = (error as { stack?: unknown } | null | undefined)?.stack;
  return summarize(error) + (typeof stack === 'string' ? framesOf(stack) : '');
}

/** Wraps any error in an AnyEventError. The `code` is kept if it is an errno name, and is `fallbackCode` otherwise. */
export function toAnyEventError(error: unknown, fallbackCode = 'EIO'): AnyEventError {
  if (error instanceof AnyEventError) return error;
  const code = (error as { code?: unknown } | undefined)?.code;
  const isErrno = typeof code === 'string' && /^E(?!RR_)[A-Z0-9_]+$/.test(code);
  return new AnyEventError(isErrno ? code : fallbackCode, messageOf(error), { cause: error });
}

/** The same error, marked as fatal. The original may be shared, so it is not changed. */
export function asFatal(error: AnyEventError): AnyEventError {
  return error.fatal ? error : new AnyEventError(error.code, error.message, { cause: error.cause, fatal: true });
}
