// Helpers for contenders. A contender is one implementation of a case, and runs in its own process.
import { type ChildProcess, execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo, Server } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Costs, by name. Most contenders have just `cost`. */
export type Figures = Record<string, number>;
export type Contender = () => Promise<Figures>;

export const HOST = '127.0.0.1';

/** Nanoseconds of CPU so far: user and system, all threads. */
export function cpuNow(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

/** Nanoseconds of CPU so far, of a process and all its descendants, running or ended. Linux counts in steps of 10 ms. */
export function processTreeCpuNow(pid = process.pid): number {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  // These fields are utime, stime, cutime and cstime. The command's name comes before them, and may contain spaces.
  const times = stat
    .slice(stat.lastIndexOf(') '))
    .split(' ')
    .slice(12, 16)
    .map((ticks) => Number(ticks) * 1e7);
  // This process has a finer clock for its own time. Without it, a short job could cost nothing.
  if (pid === process.pid) times.splice(0, 2, cpuNow());
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const costs = [...times, ...children.map(Number).map(processTreeCpuNow)];
  return costs.reduce((sum, cost) => sum + cost);
}

/** Nanoseconds on the wall clock, for work that is spread over threads or processes. */
export function wallNow(): number {
  return performance.now() * 1e6;
}

/**
 * Returns the cost of one of the `count` operations in `run`, after two smaller warm-up runs. No collection is forced
 * in between, as that throws optimized code away.
 */
export async function costOf(count: number, run: (count: number) => unknown, clock = cpuNow): Promise<Figures> {
  await run(count / 4);
  await run(count / 4);
  const start = clock();
  await run(count);
  return { cost: (clock() - start) / count };
}

export function check(what: string, actual: unknown, expected: unknown): void {
  if (actual !== expected) throw new Error(`${what} was ${actual}, not ${expected}`);
}

export async function collectGarbage(): Promise<void> {
  for (let pass = 0; pass < 3; pass++) {
    await nextTurn();
    gc?.();
  }
}

export async function heapBytes(): Promise<number> {
  await collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Counts native memory too. */
export async function residentBytes(): Promise<number> {
  await collectGarbage();
  return process.memoryUsage.rss();
}

export async function listen(server: Server): Promise<number> {
  await once(server.listen({ host: HOST, port: 0, backlog: 4096 }), 'listening');
  return (server.address() as AddressInfo).port;
}

let peer: ChildProcess | undefined;

/** Calls a function of `peers/<module>` in a second process, whose CPU time is not counted. It exits with this one. */
export async function callPeer<T = void>(module: string, name: string, ...args: unknown[]): Promise<T> {
  peer ??= fork(new URL('peer.js', import.meta.url), { execArgv: [] }).on('exit', () => process.exit(1));
  peer.send([module, name, args]);
  const [[result]] = await once(peer, 'message');
  return result;
}

export async function runPerl(script: string, ...args: (string | number)[]): Promise<Figures> {
  const path = fileURLToPath(new URL(`../perl/${script}.pl`, import.meta.url));
  const env = { ...process.env, PERL_ANYEVENT_MODEL: 'EV' };
  return JSON.parse((await promisify(execFile)('perl', [path, ...args.map(String)], { env })).stdout);
}
