// The client of native/supervisor.c. Requests are synchronous, so virtual time stands still while the server runs.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, readSync, rmSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { getSystemErrorName } from 'node:util';
import { AnyEventError } from '@anyevent/core/backend';
import type { ServerDefinition } from './definition.js';
import type { NativeFiles } from './native.js';

// native/supervisor.h documents these numbers and layouts.
export const MAX_PAYLOAD = 256 * 1024;
const OPERATIONS = [
  'spawn',
  'start',
  'signal',
  'kill',
  'advance',
  'connect',
  'write',
  'shutdown',
  'close',
  'resume',
] as const;
const EVENTS = ['data', 'written', 'closed', 'idle', 'exited', 'timeout', 'failed'] as const;
const REQUEST_HEADER = 32;
const EVENT_HEADER = 12;

const LOG_LINES = 20;
const EMPTY = Buffer.alloc(0);

export type Operation = (typeof OPERATIONS)[number];

/** The server's clocks, in microseconds. */
export interface Clocks {
  readonly monotonic: number;
  readonly wall: number;
}

export interface Event {
  readonly type: (typeof EVENTS)[number];
  readonly id: number;
  readonly payload: Buffer;
}

export interface Reply {
  /** What has happened on the connections. */
  readonly events: Event[];
  /** When a process that serves clients next has to run, on the monotonic clock. */
  readonly clientDeadline: number;
  /** The same for all other processes. */
  readonly backgroundDeadline: number;
}

/** The program has exited, as it should only during the preparation. */
export class ProgramExit extends AnyEventError {
  readonly succeeded: boolean;

  constructor(name: string, waitStatus: number, log: string) {
    const signal = Object.entries(os.constants.signals).find(([, number]) => number === (waitStatus & 0x7f))?.[0];
    const outcome = signal ? `was killed by ${signal}` : `exited with code ${waitStatus >> 8}`;
    super('EIO', `${name} ${outcome}. Its log ends with:\n${log}`);
    this.succeeded = waitStatus === 0;
  }
}

export function encodeCommand(command: readonly string[]): Buffer {
  return Buffer.from(command.map((word) => `${word}\0`).join(''));
}

export class Supervisor {
  /** The temporary folder. It holds `server`, which is the server's own. */
  readonly folder = join(resolve(os.tmpdir()), `anyevent-${randomUUID()}`);
  private readonly name: string;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly buffer = Buffer.allocUnsafeSlow(2 * (REQUEST_HEADER + MAX_PAYLOAD));
  private exited: Promise<unknown> | undefined;
  private fifos: { readonly requests: number; readonly replies: number } | undefined;

  constructor(files: NativeFiles, { name, socket, unprivileged }: ServerDefinition) {
    this.name = name;
    const user = unprivileged && process.geteuid?.() === 0 ? ['nobody'] : [];
    // The server inherits this environment, so variables such as PGDATA cannot point it at a user's database.
    const { PATH, LD_LIBRARY_PATH } = process.env;
    const env = { PATH, LD_LIBRARY_PATH, TZ: 'UTC', LC_ALL: 'C' };
    // It is detached so that Ctrl-C reaches only this process, which may want to handle it.
    const args = [this.folder, files.library, `server/${socket}`, ...user];
    this.child = spawn(files.supervisor, args, { cwd: '/', env, detached: true });
  }

  /** A path to the server's own folder that fits in a socket address, however long TMPDIR is. */
  get shortPath(): string {
    return `/proc/${this.child.pid}/cwd/server`;
  }

  get isOpen(): boolean {
    return this.fifos !== undefined;
  }

  /** Performs an operation, and returns once all of the server's processes wait. */
  request(clocks: Clocks, operation: Operation, id = 0, payload: Buffer = EMPTY): Reply {
    const { buffer, fifos } = this;
    if (!fifos) throw new AnyEventError('EBADF', `the ${this.name} server has been closed`);
    buffer.writeUInt32LE(OPERATIONS.indexOf(operation), 0);
    buffer.writeUInt32LE(id, 4);
    buffer.writeUInt32LE(payload.length, 8);
    buffer.writeDoubleLE(clocks.monotonic, 16);
    buffer.writeDoubleLE(clocks.wall, 24);
    payload.copy(buffer, REQUEST_HEADER);
    try {
      writeFileSync(fifos.requests, buffer.subarray(0, REQUEST_HEADER + payload.length));
    } catch (cause) {
      throw this.lost(cause);
    }
    return this.readReply(fifos.replies);
  }

  /** Lets this process exit while the supervisor runs. The supervisor then cleans up by itself. */
  unref(): void {
    const { child } = this;
    for (const handle of [child, child.stdin, child.stdout, child.stderr]) (handle as Socket).unref();
  }

  /** Kills the server and removes its files. */
  async close(): Promise<void> {
    for (const fd of Object.values(this.fifos ?? {})) closeSync(fd);
    this.fifos = undefined;
    this.child.ref();
    this.child.stdin.destroy();
    await this.exited;
  }

  /** The last lines that the server has printed. */
  readLog(): string {
    return readFileSync(join(this.folder, 'log'), 'utf8').trimEnd().split('\n').slice(-LOG_LINES).join('\n');
  }

  /** Waits until the supervisor takes requests. */
  async connect(): Promise<void> {
    const { child, folder } = this;
    await once(child, 'spawn');
    // A supervisor that was killed has not removed the folder.
    this.exited = once(child, 'exit').then(
      ([, signal]) => signal && rmSync(folder, { recursive: true, force: true, maxRetries: 3 }),
    );
    const errorOutput = text(child.stderr);
    if (typeof (await Promise.race([once(child.stdout, 'data'), errorOutput])) === 'string') {
      throw new AnyEventError('EIO', `${this.name} could not be started in ${folder}: ${await errorOutput}`);
    }
    const requests = openSync(join(folder, 'requests'), constants.O_WRONLY);
    this.fifos = { requests, replies: openSync(join(folder, 'replies'), constants.O_RDONLY) };
  }

  private readReply(fd: number): Reply {
    const { buffer } = this;
    const events: Event[] = [];
    let [start, end] = [0, 0];
    const take = (size: number): Buffer => {
      while (end - start < size) {
        buffer.copyWithin(0, start, end);
        [start, end] = [0, end - start];
        const count = readSync(fd, buffer, end, buffer.length - end, null);
        if (count === 0) throw this.lost();
        end += count;
      }
      start += size;
      return buffer.subarray(start - size, start);
    };
    for (;;) {
      const header = take(EVENT_HEADER);
      const type = EVENTS[header.readUInt32LE(0)] as Event['type'];
      const id = header.readUInt32LE(4);
      const payload = take(header.readUInt32LE(8));
      switch (type) {
        case 'idle':
          return { events, clientDeadline: payload.readDoubleLE(0), backgroundDeadline: payload.readDoubleLE(8) };
        case 'exited':
          throw new ProgramExit(this.name, id, this.readLog());
        case 'timeout':
          throw new AnyEventError('ETIMEDOUT', `${this.name} was stopped after computing for a minute of real time`);
        case 'failed':
          throw new AnyEventError(getSystemErrorName(-id), `the supervisor of ${this.name} failed: ${payload}`);
        default:
          events.push({ type, id, payload: Buffer.from(payload) });
      }
    }
  }

  private lost(cause?: unknown): AnyEventError {
    const message = `the supervisor of ${this.name} has ended, so the server cannot be used`;
    return new AnyEventError('EPIPE', message, { cause });
  }
}
