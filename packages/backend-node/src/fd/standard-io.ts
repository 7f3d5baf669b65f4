// Descriptors 0, 1 and 2 belong to the whole program, and a loop can watch each only once, so streams share them.
import type { Readable, Writable } from 'node:stream';
import { isMainThread } from '../host/thread.js';
import { unref } from '../streams/pipe-stream.js';
import { CAN_POLL, pausedSocket, pausedTerminal } from './descriptor.js';
import { reopenTerminal, terminalOutput } from './terminal-output.js';

/** A worker's `process.stdin` and the like only talk to the main thread, which may be blocked. */
const workerStreams: (Readable | Writable | undefined)[] = [];
const terminals = new Map<number, Writable | undefined>();
/** The 'data' listeners of our streams, and the subset whose streams currently want no input. */
const borrowers = new WeakSet<object>();
const suspended = new WeakSet<object>();

/** Our streams detect errors themselves. This listener stops an error after their close from being thrown. */
function ignoreError(): void {}

function openInWorker(fd: number): Readable | Writable {
  const { isatty, WriteStream } = process.getBuiltinModule('node:tty');
  const socket = !isatty(fd) ? pausedSocket(fd, fd === 0, fd > 0) : fd === 0 ? pausedTerminal(fd) : new WriteStream(fd);
  return socket.on('error', ignoreError).unref();
}

/** Returns undefined unless `fd` is a terminal that can be written without blocking. */
function nonBlockingTerminal(fd: number): Writable | undefined {
  if (!terminals.has(fd)) {
    const own = CAN_POLL && process.getBuiltinModule('node:tty').isatty(fd) ? reopenTerminal(fd) : undefined;
    terminals.set(fd, own === undefined ? undefined : terminalOutput(own).on('error', ignoreError));
  }
  return terminals.get(fd);
}

export function standardInput(): Readable {
  if (isMainThread()) return process.stdin;
  workerStreams[0] ??= openInWorker(0);
  return workerStreams[0] as Readable;
}

export function standardOutput(fd: number): Writable {
  if (isMainThread()) {
    const shared = fd === 1 ? process.stdout : process.stderr;
    // A program that has replaced `write` wants to see all output.
    return Object.hasOwn(shared, 'write') ? shared : (nonBlockingTerminal(fd) ?? shared);
  }
  workerStreams[fd] ??= nonBlockingTerminal(fd) ?? openInWorker(fd);
  return workerStreams[fd] as Writable;
}

/** One stream's use of standard input. */
export interface BorrowedInput {
  resume(): void;
  /** Stops taking input from the system, unless the program or another stream is reading it. */
  suspend(): void;
  release(): void;
}

/** Listens to `input`, which keeps the process alive only if the program reads it too. */
export function borrowInput(input: Readable, onData: (chunk: Uint8Array | string) => void): BorrowedInput {
  const watchForProgramReader = (): unknown =>
    input.off('newListener', restoreForProgram).on('newListener', restoreForProgram);
  if (!hasReaders(input)) {
    unref(input);
    watchForProgramReader();
  }
  borrowers.add(onData);
  input.on('data', onData);
  return {
    resume(): void {
      suspended.delete(onData);
      input.resume();
    },
    // The listener stays, so that this stream misses nothing while another reader keeps the input flowing.
    suspend(): void {
      suspended.add(onData);
      if (hasActiveReaders(input)) return;
      input.pause();
      watchForProgramReader();
    },
    release(): void {
      input.off('data', onData);
      if (hasActiveReaders(input)) input.resume();
      else input.pause();
    },
  };
}

function hasActiveReaders(input: Readable): boolean {
  return input.listenerCount('readable') > 0 || input.listeners('data').some((listener) => !suspended.has(listener));
}

function hasReaders(input: Readable): boolean {
  return input.listenerCount('data') + input.listenerCount('readable') > 0;
}

/** Undoes `unref` and `pause` when the program starts to read. Doing so at our close would keep the process alive. */
function restoreForProgram(this: Readable & { ref?(): void }, event: string | symbol, listener: object): void {
  if ((event !== 'data' && event !== 'readable') || borrowers.has(listener)) return;
  this.off('newListener', restoreForProgram).ref?.();
  if (event === 'data') this.resume();
}
