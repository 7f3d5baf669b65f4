// Reads a TCP socket's options from the kernel, so that a check need not trust the backend or measure time.
import type { ByteStream, InetAddress } from '@anyevent/core';
import { ensure } from './assert.js';
import { builtin } from './host.js';

export interface KernelOptions {
  noDelay: boolean;
  keepAlive: boolean;
}

/** The part of Deno's foreign function interface that this file uses. */
interface DenoFfi {
  dlopen(
    library: string,
    symbols: object,
  ): { symbols: { getsockopt(...args: (number | Int32Array)[]): number }; close(): void };
}

/** Linux's numbers for IPPROTO_TCP and TCP_NODELAY, and for SOL_SOCKET and SO_KEEPALIVE. */
const NO_DELAY = [6, 1];
const KEEP_ALIVE = [1, 9];

const GETSOCKOPT = `
  use Socket qw(IPPROTO_TCP TCP_NODELAY SOL_SOCKET SO_KEEPALIVE);
  open(my $socket, '<&=', 3) or die $!;
  print unpack('i', getsockopt($socket, $$_[0], $$_[1]) // die $!) ? 1 : 0
    for [IPPROTO_TCP, TCP_NODELAY], [SOL_SOCKET, SO_KEEPALIVE];`;

/** Returns undefined unless the host is Linux with Deno or `perl`, and `stream` is an IPv4 socket of this process. */
export function kernelOptions(stream: ByteStream): KernelOptions | undefined {
  if (globalThis.process?.platform !== 'linux') return undefined;
  const fd = descriptorOf(stream);
  if (fd === undefined) return undefined;
  const { Deno } = globalThis as { Deno?: DenoFfi };
  return Deno ? readWithFfi(fd, Deno) : readInChild(fd);
}

/** Node has no getsockopt, so a child process calls it. */
function readInChild(fd: number): KernelOptions | undefined {
  const { status, stdout } = builtin('node:child_process').spawnSync('perl', ['-e', GETSOCKOPT], {
    stdio: ['ignore', 'pipe', 'ignore', fd],
    encoding: 'utf8',
  });
  return status === 0 ? { noDelay: stdout[0] === '1', keepAlive: stdout[1] === '1' } : undefined;
}

/** Deno makes a socket blocking when it passes it to a child, which would hang a thread that is reading the socket. */
function readWithFfi(fd: number, ffi: DenoFfi): KernelOptions {
  const libc = ffi.dlopen('libc.so.6', {
    getsockopt: { parameters: ['i32', 'i32', 'i32', 'buffer', 'buffer'], result: 'i32' },
  });
  const isSet = (option: number[]): boolean => {
    const value = new Int32Array(1);
    ensure(libc.symbols.getsockopt(fd, ...option, value, Int32Array.of(value.byteLength)) === 0, 'getsockopt failed');
    return value[0] !== 0;
  };
  try {
    return { noDelay: isSet(NO_DELAY), keepAlive: isSet(KEEP_ALIVE) };
  } finally {
    libc.close();
  }
}

function descriptorOf({ localAddress, remoteAddress }: ByteStream): number | undefined {
  const { existsSync, readdirSync, readFileSync } = builtin('node:fs');
  if (!existsSync('/proc/net/tcp')) return undefined;
  const portOf = (hexAddress = ''): number => Number.parseInt(hexAddress.slice(-4), 16);
  const [local, remote] = [localAddress, remoteAddress].map((address) => (address as InetAddress | undefined)?.port);
  const links = readFileSync('/proc/net/tcp', 'utf8')
    .split('\n')
    .map((row) => row.trim().split(/\s+/))
    .filter(([, from, to]) => portOf(from) === local && portOf(to) === remote)
    .map((columns) => `socket:[${columns[9]}]`);
  if (links.length === 0) return undefined;
  return readdirSync('/proc/self/fd')
    .map(Number)
    .find((fd) => links.includes(linkOf(fd)));
}

function linkOf(fd: number): string {
  try {
    return builtin('node:fs').readlinkSync(`/proc/self/fd/${fd}`);
  } catch {
    // The descriptor has been closed since the folder was listed.
    return '';
  }
}
