// The real function runs first, so that it checks the arguments. Then the seed decides the result.
import crypto from 'node:crypto';
import type { Random } from '../../random.js';
import { bytesOf } from '../base/bytes.js';
import type { NodeProcess } from '../base/node-process.js';
import { type Real, route } from '../base/patch.js';

type Fillable = ArrayBufferLike | (ArrayBufferView & { BYTES_PER_ELEMENT?: number });

/**
 * There are two streams, so that a package which fills a pool of bytes only in its first run does not shift
 * `Math.random`.
 */
const streams = new WeakMap<NodeProcess, { readonly math: Random; readonly crypto: Random }>();

export function seedRandomness(proc: NodeProcess, rng: Random): void {
  streams.set(proc, { math: rng.branch('Math.random'), crypto: rng.branch('node:crypto') });
}

/** Returns a number from 0 up to 1, with all 53 bits random. */
function draw(proc: NodeProcess, stream: 'math' | 'crypto'): number {
  const random = streams.get(proc)?.[stream] as Random;
  return (random.below(2 ** 26) * 2 ** 27 + random.below(2 ** 27)) / 2 ** 53;
}

/** `offset` and `size` count elements. */
function fill<T extends Fillable>(proc: NodeProcess, target: T, offset = 0, size?: number): T {
  const view = ArrayBuffer.isView(target) ? target : new Uint8Array(target);
  const width = (view as { BYTES_PER_ELEMENT?: number }).BYTES_PER_ELEMENT ?? 1;
  const bytes = bytesOf(view).subarray(offset * width, size === undefined ? undefined : (offset + size) * width);
  const random = streams.get(proc)?.crypto as Random;
  for (let at = 0; at < bytes.length; at++) bytes[at] = random.below(256);
  return target;
}

/** Version 7 begins with the time. */
function uuid(proc: NodeProcess, version: 4 | 7): string {
  const bytes = fill(proc, Buffer.alloc(16));
  if (version === 7) bytes.writeUIntBE(Math.floor(proc.host.time()), 0, 6);
  bytes[6] = (version << 4) | (bytes.readUInt8(6) & 0x0f);
  bytes[8] = 0x80 | (bytes.readUInt8(8) & 0x3f);
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Routes a function that returns its result, or passes it to a callback if its last argument is one. */
function routeSyncOrCallback<Args extends unknown[]>(
  name: string,
  make: (proc: NodeProcess, real: Real, ...args: Args) => unknown,
): void {
  route(crypto, name, (proc, real, ...args: unknown[]) => {
    const callback = args.at(-1);
    if (typeof callback !== 'function') return make(proc, real, ...(args as Args));
    const result = make(proc, real, ...(args.slice(0, -1) as Args));
    return proc.later('poll', () => callback(null, result));
  });
}

export function simulateRandomness(): void {
  route(Math, 'random', (proc) => draw(proc, 'math'));

  routeSyncOrCallback('randomBytes', (proc, real, ...args) => fill(proc, real(...args) as Buffer));
  routeSyncOrCallback('randomInt', (proc, real, ...args: [number, number?]) => {
    real(...args);
    const [min, max] = args[1] === undefined ? [0, args[0]] : [args[0], args[1]];
    return min + Math.floor(draw(proc, 'crypto') * (max - min));
  });
  route(crypto, 'randomFillSync', (proc, real, ...args: [Fillable, number?, number?]) => {
    real(...args);
    return fill(proc, ...args);
  });
  const { randomFillSync } = crypto;
  route(crypto, 'randomFill', (proc, real, ...args: unknown[]) => {
    const callback = args.at(-1);
    if (typeof callback !== 'function') return real(...args);
    const result: unknown = Reflect.apply(randomFillSync, crypto, args.slice(0, -1));
    return proc.later('poll', () => callback(null, result));
  });

  const web: object = Object.getPrototypeOf(crypto.webcrypto);
  route(web, 'getRandomValues', (proc, real, ...args: unknown[]) => fill(proc, real(...args) as Fillable));
  const uuids = [
    [web, 'randomUUID', 4],
    [crypto, 'randomUUID', 4],
    [crypto, 'randomUUIDv7', 7],
  ] as const;
  for (const [owner, name, version] of uuids) {
    if (name in owner) route(owner, name, (proc, real, ...args: unknown[]) => real(...args) && uuid(proc, version));
  }
}
