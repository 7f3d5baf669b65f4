// A program's standard input is empty, and what it writes to standard output and error is captured.
import { Console } from 'node:console';
import { Readable, Writable } from 'node:stream';
import tty from 'node:tty';
import type { Launch } from '../../machine/extension.js';
import { bytesOf, rangeOf } from '../base/bytes.js';
import { NativePromise } from '../base/native-promise.js';
import { route } from '../base/patch.js';
import { fsBinding } from '../base/private-api.js';
import { statPipe } from '../fs/attributes.js';
import { requestIn } from '../pool/files.js';

const STDIN = 0;
/** The paths by which Linux names each standard descriptor. */
const DEVICES = new Map<unknown, number>();
for (const [fd, name] of ['stdin', 'stdout', 'stderr'].entries()) {
  for (const path of [`/dev/${name}`, `/dev/fd/${fd}`, `/proc/self/fd/${fd}`]) DEVICES.set(path, fd);
}

export function createOutputStream(launch: Launch, fd: 1 | 2): Writable {
  const write = (bytes: Buffer, _encoding: string, done: () => void): void => {
    launch.write(bytes);
    done();
  };
  // A write never asks the caller to wait, and as in Node the stream cannot be destroyed.
  const stream = new Writable({ write, highWaterMark: Number.MAX_SAFE_INTEGER, autoDestroy: false });
  const ignore = (): Writable => stream;
  return Object.assign(stream, {
    fd,
    _isStdio: true,
    destroy: ignore,
    destroySoon: ignore,
    ref: ignore,
    unref: ignore,
  });
}

export function createInputStream(): Readable {
  const stream = new Readable({ read: () => stream.push(null) });
  return Object.assign(stream, { fd: STDIN, ref: () => stream, unref: () => stream });
}

export function createConsole(stdout: Writable, stderr: Writable): Console {
  return Object.assign(new Console({ stdout, stderr, colorMode: false }), { Console });
}

type Call = (launch: Launch, fd: number, ...args: never[]) => unknown;

function writing(toBytes: (...args: never[]) => Uint8Array): Call {
  return (launch, fd, ...args) => {
    const bytes = toBytes(...args);
    if (fd !== STDIN) launch.write(bytes);
    return bytes.length;
  };
}

/** What each function of Node's fs binding does with descriptor 0, 1 or 2. Not every version of Node has them all. */
const CALLS: Record<string, Call> = {
  writeBuffer: writing(rangeOf),
  writeBuffers: writing((views: ArrayBufferView[]) => Buffer.concat(views.map(bytesOf))),
  writeString: writing((text: string, _position: unknown, encoding: string) =>
    Buffer.from(text, Buffer.isEncoding(encoding) ? encoding : 'utf8'),
  ),
  writeFileUtf8: writing((text: string) => Buffer.from(text)),
  read: () => 0,
  readBuffers: () => 0,
  readFileUtf8: () => '',
  fstat: (_launch, _fd, bigint: unknown) => statPipe(bigint === true),
  open: (_launch, fd) => fd,
  close: () => undefined,
  fsync: () => undefined,
  fdatasync: () => undefined,
  ftruncate: () => undefined,
};

/** Keeps a program's use of descriptors 0, 1 and 2 away from the test runner's. pino, for one, writes to them directly. */
export function simulateStandardDescriptors(): void {
  for (const [name, call] of Object.entries(CALLS)) {
    if (!(name in fsBinding)) continue;
    route(fsBinding, name, (proc, real, file: unknown, ...args: unknown[]) => {
      const { launch } = proc.host;
      const fd = DEVICES.get(file) ?? file;
      if (!launch || (fd !== 0 && fd !== 1 && fd !== 2)) return real(file, ...args);
      const result = call(launch, fd, ...(args as never[]));
      if (args.includes(fsBinding.kUsePromises))
        return new NativePromise((done) => proc.later('poll', () => done(result)));
      const request = requestIn(args);
      return request ? proc.later('poll', () => request.oncomplete?.(null, result)) : result;
    });
  }
  route(tty, 'isatty', (proc, real, fd: unknown) => !proc.host.launch && real(fd));
}
