import fs from 'node:fs';
import { type NodeProcess, outside } from '../base/node-process.js';
import { ignoringFailure } from './errors.js';
import type { OpenFile } from './open-file.js';

const { closeSync } = fs;

/** Simulated descriptors start above every real one, so the system answers EBADF if one reaches it. */
const FIRST_SIMULATED = 2 ** 30;

interface Descriptor<T> {
  readonly value: T;
  /** Withdraws the closing of the descriptor at the end of its process. */
  readonly release: () => void;
}

/** The simulated descriptors of each run. A number is never used twice, so one from before a crash stays closed. */
const tables = new WeakMap<object, { next: number; readonly open: Map<number, Descriptor<OpenFile>> }>();
/** The real descriptors that machines with volumes have opened, with the process that opened each. */
const realDescriptors = new Map<number, Descriptor<NodeProcess>>();

export function isSimulated(fd: unknown): fd is number {
  return Number.isInteger(fd) && (fd as number) >= FIRST_SIMULATED && (fd as number) < 2 ** 31;
}

/** Returns a new descriptor for `file`. It is closed when the process ends. */
export function addDescriptor(proc: NodeProcess, file: OpenFile): number {
  const table = tables.get(proc.run) ?? { next: FIRST_SIMULATED, open: new Map() };
  tables.set(proc.run, table);
  const fd = table.next++;
  table.open.set(fd, { value: file, release: proc.onExit(() => table.open.delete(fd)) });
  return fd;
}

export function fileOf(proc: NodeProcess, fd: number): OpenFile | undefined {
  return tables.get(proc.run)?.open.get(fd)?.value;
}

export function removeDescriptor(proc: NodeProcess, fd: number): void {
  const open = tables.get(proc.run)?.open;
  open?.get(fd)?.release();
  open?.delete(fd);
}

/** Notes that the process has opened a real descriptor, which is closed when the process ends. */
export function trackReal(proc: NodeProcess, fd: number): number {
  const descriptor: Descriptor<NodeProcess> = {
    value: proc,
    release: proc.onExit(() => {
      if (realDescriptors.get(fd) === descriptor) ignoringFailure(() => outside(() => closeSync(fd)));
    }),
  };
  realDescriptors.set(fd, descriptor);
  return fd;
}

/** This must be called whenever any code closes a real descriptor, because the system will use its number again. */
export function untrackReal(fd: number): void {
  realDescriptors.get(fd)?.release();
  realDescriptors.delete(fd);
}

export function ownsReal(proc: NodeProcess, fd: number): boolean {
  return realDescriptors.get(fd)?.value === proc;
}
