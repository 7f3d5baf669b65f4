import { constants } from 'node:os';

/** A Node process that has no listener for one of these goes on. Any other signal ends it. */
const HARMLESS = ['SIGCHLD', 'SIGCONT', 'SIGURG', 'SIGWINCH', 'SIGPIPE', 'SIGXFSZ', 'SIGUSR1', 'SIGINFO'];
/** By default these would suspend the process. */
const SUSPENDING = ['SIGSTOP', 'SIGTSTP', 'SIGTTIN', 'SIGTTOU'];

export function signalNumber(name: string): number | undefined {
  return Object.hasOwn(constants.signals, name) ? constants.signals[name as NodeJS.Signals] : undefined;
}

export function signalName(number: number): string | undefined {
  return Object.keys(constants.signals).find((name) => signalNumber(name) === number);
}

export function canBeCaught(name: unknown): boolean {
  return name !== 'SIGKILL' && name !== 'SIGSTOP';
}

export function terminatesByDefault(name: string): boolean {
  return !HARMLESS.includes(name);
}

export function checkSignal(name: string, signal: unknown): asserts signal is string {
  if (typeof signal !== 'string' || signalNumber(signal) === undefined) {
    const message = `${name} must be the name of a signal, such as 'SIGTERM', not ${JSON.stringify(signal)}`;
    throw Object.assign(new TypeError(message), { code: 'ERR_UNKNOWN_SIGNAL' });
  }
  if (SUSPENDING.includes(signal)) throw new RangeError(`${signal} is not simulated: suspend a program with sim.pause`);
}
