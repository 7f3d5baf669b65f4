import { environment } from '#host/process';
import { checkFunction, wrongType } from './arguments.js';
import { perProgram, shared } from './shared.js';

/** The levels of a log message, from the most severe to the least. */
export type LogLevel = 'error' | 'warn' | 'info' | 'debug' | 'trace';
type Logger = Partial<Record<LogLevel, ((message: string) => void) | undefined>>;
/** Returns true to keep a message from the logger. `toError` gives the message as an error. */
type Interceptor = (level: LogLevel, toError: () => unknown) => boolean;

const LEVELS: readonly LogLevel[] = ['error', 'warn', 'info', 'debug', 'trace'];
const logging = perProgram<{ logger: Logger | undefined }>('logger', () => ({ logger: undefined }));
const interception = shared<{ take?: Interceptor }>('log-interception', () => ({}));

function defaultLogger(): Logger {
  const print = (level: LogLevel, message: string): void => console.error('%s', `anyevent ${level}: ${message}`);
  const wanted = (environment('ANYEVENT_LOG') || 'warn').trim().toLowerCase();
  let count = LEVELS.indexOf(wanted as LogLevel) + 1;
  if (count === 0 && wanted !== 'off') {
    print('warn', `ANYEVENT_LOG is "${wanted}", which is none of off, ${LEVELS.join(', ')}; using warn`);
    count = 2;
  }
  return Object.fromEntries(LEVELS.slice(0, count).map((level) => [level, (text: string) => print(level, text)]));
}

/** Writes directly to the logger, bypassing any interceptor. */
export function writeLog(level: LogLevel, message: string): void {
  const state = logging();
  state.logger ??= defaultLogger();
  try {
    state.logger[level]?.(message);
  } catch (error) {
    // The loop logs in the middle of its own work, which a broken logger must not interrupt.
    console.error('anyevent error: the logger threw while writing "%s":', message, error);
  }
}

/** Lets a simulator see each message first. */
export function interceptLog(take: Interceptor): void {
  interception.take = take;
}

/** Logs what the user's code threw. An interceptor receives the original error, with its stack. */
export function logThrown(level: LogLevel, message: string, error: unknown): void {
  if (!interception.take?.(level, () => error)) writeLog(level, message);
}

function writer(level: LogLevel): (message: string) => void {
  return function write(message) {
    const toError = (): Error => {
      const error = new Error(message);
      Error.captureStackTrace?.(error, write);
      return error;
    };
    if (!interception.take?.(level, toError)) writeLog(level, message);
  };
}

/** Writes to the application's logger. Libraries may use it too. */
export const log: Record<LogLevel, (message: string) => void> = {
  error: writer('error'),
  warn: writer('warn'),
  info: writer('info'),
  debug: writer('debug'),
  trace: writer('trace'),
};

/**
 * Sets where messages are logged: a pino or winston logger, or `console`. By default, warnings and errors go to
 * standard error.
 */
export function setLogger(logger: Partial<Record<LogLevel, ((message: string) => void) | undefined>>): void {
  if (Object(logger) !== logger) throw wrongType('logger', 'an object', logger);
  for (const level of LEVELS) if (logger[level] !== undefined) checkFunction(`logger.${level}`, logger[level]);
  logging().logger = logger;
}
