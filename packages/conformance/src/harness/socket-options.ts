// Reads a TCP socket's options from the kernel, so that a check need not trust the backend or measure time.
import type { ByteStream, InetAddress } from '@anyevent/core';
import { builtin } from './host.js';

export interface KernelOptions {
  noDelay: boolean;
  keepAlive: boolean;
}

/** Node has no getsockopt, so a child process calls it. The child also undoes Deno's switch to blocking mode. */
const GETSOCKOPT = `
  use Fcntl;
  use Socket qw(IPPROTO_TCP TCP_NODELAY SOL_SOCKET SO_KEEPALIVE);
  open(my $socket, '<&=', 3) or die $!;
  fcntl($socket, F_SETFL, fcntl($socket, F_GETFL, 0) | O_NONBLOCK) if $ARGV[0] eq 'deno';
  print unpack('i', getsockopt($socket, $$_[0], $$_[1]) // die $!) ? 1 : 0
    for [IPPROTO_TCP, TCP_NODELAY], [SOL_SOCKET, SO_KEEPALIVE];`;

/** Returns undefined unless the host is Linux with `perl`, and `stream` is an IPv4 socket of this process. */
export function kernelOptions(stream: ByteStream): KernelOptions | undefined {
  if (globalThis.process?.platform !== 'linux') return undefined;
  const fd = descriptorOf(stream);
  if (fd === undefined) return undefined;
  const { spawnSync } = builtin('node:child_process');
  const args = ['-e', GETSOCKOPT, process.versions.deno ? 'deno' : 'other'];
  const { status, stdout } = spawnSync('perl', args, { stdio: ['ignore', 'pipe', 'ignore', fd], encoding: 'utf8' });
  return status === 0 ? { noDelay: stdout[0] === '1', keepAlive: stdout[1] === '1' } : undefined;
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
