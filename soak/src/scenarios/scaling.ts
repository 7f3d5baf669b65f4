// Below the limits, ten times the frame size, queue length or timer count costs about ten times the CPU.
import assert from 'node:assert/strict';
import { cbor } from '@anyevent/cbor';
import * as ae from '@anyevent/core';
import { Peer } from '../harness/peer.js';
import { count, MiB, report } from '../harness/report.js';
import { collectGarbage, cpuTime } from '../harness/resources.js';
import type { Flood } from '../peer/flood.js';

/** Linear growth gives 10, and quadratic growth 100. Caches and the garbage collector account for the margin. */
const MAX_RATIO = 30;
const TRIES = 3;
/**
 * The sizes shrink no further than this. A run that ends before the first garbage collection costs a third as much for
 * each item, so with less the ratio would show that step, and not how the work grows.
 */
const MIN_SCALE = 0.5;

interface Case {
  name: string;
  /** The smaller of the two sizes that are measured. */
  size: number;
  flood(size: number): Flood;
  work(handle: ae.Handle, size: number): Promise<unknown>;
}

function u32(value: number): string {
  return String.fromCharCode(...[24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff));
}

function frame(name: string, reader: ae.Reader<{ length: number }>, head: (size: number) => string, tail = ''): Case {
  return {
    name: `${name}, bytes`,
    size: 3 * MiB,
    flood: (size) => ({ head: head(size), fill: 'x', times: size, tail }),
    work: async (handle, size) => assert.equal((await handle.read(reader)).length, size),
  };
}

/** `begin` starts one of many things, each of which calls `done` once. The peer sends a line for each. */
function many(
  name: string,
  smaller: number,
  begin: (handle: ae.Handle, done: () => void, index: number) => void,
): Case {
  return {
    name,
    size: smaller,
    flood: (size) => ({ fill: 'line\n', times: size }),
    work(handle, size): Promise<void> {
      const all = ae.condvar();
      const done = (): void => all.end();
      for (let index = 0; index < size; index++) all.begin();
      for (let index = 0; index < size; index++) begin(handle, done, index);
      return all;
    },
  };
}

const line = ae.line();
const headedLine = ae.sequence(function* () {
  yield* line;
  return yield* line;
});
const lineList = ae.sequence(function* () {
  const lines: string[] = [];
  for (let text = yield* line; text !== ''; text = yield* line) lines.push(text);
  return lines;
});

const CASES: Case[] = [
  frame('line', line, () => '', '\n'),
  frame('until', ae.until('xxy'), () => '', 'xxy'),
  frame('json', ae.json<string>(), () => '"', '"'),
  frame('jsonLines', ae.jsonLines<string>(), () => '"', '"\n'),
  frame('netstring', ae.netstring(), (size) => `${size}:`, ','),
  frame('lengthPrefixed', ae.lengthPrefixed('u32be'), u32),
  frame('cbor', cbor<Uint8Array>(), (size) => `\x5a${u32(size)}`),
  frame('sequence', headedLine, () => 'head\n', '\n'),
  {
    name: 'sequence, lines',
    size: 400_000,
    flood: (size) => ({ fill: 'line\n', times: size, tail: '\n' }),
    work: async (handle, size) => assert.equal((await handle.read(lineList)).length, size),
  },
  many('pushRead, reads', 100_000, (handle, done) => handle.pushRead(line, done)),
  many('unshiftRead, reads', 100_000, (handle, done) => handle.unshiftRead(line, done)),
  many('read and abort, reads', 5000, (handle, done, index) => {
    const controller = new AbortController();
    handle.read(line, { signal: controller.signal, onAbort: 'keep' }).cb(done);
    if (index % 2 === 1) controller.abort(null);
  }),
  many('pushWrite and drained, writes', 50_000, (handle, done) => {
    handle.pushWrite(line, 'x'.repeat(100));
    handle.drained().cb(done);
  }),
  many('timers that fire', 100_000, (_, done, index) => ae.timer((index * 7919) % 50, done)),
  many('timers that are restarted and stopped', 100_000, (_, done, index) => {
    const timer = ae.timer(60_000 + ((index * 7919) % 5000), () => assert.fail('a stopped timer fired'));
    ae.postpone(() => {
      timer.restart();
      timer.stop();
      done();
    });
  }),
];

/** The least CPU time of a few tries. */
async function measure(peer: Peer, { flood, work }: Case, size: number): Promise<number> {
  const port = await peer.call('serveFlood', flood(size));
  let best = Infinity;
  for (let left = TRIES; left > 0; left--) {
    const handle = new ae.Handle({ stream: await ae.tcpConnect({ host: '127.0.0.1', port }) });
    collectGarbage();
    // The collector's threads go on sweeping for a while.
    await ae.sleep(30);
    const start = cpuTime();
    await work(handle, size);
    best = Math.min(best, cpuTime() - start);
    handle.destroy();
  }
  return best;
}

export async function run(scale: number): Promise<void> {
  const peer = new Peer();
  const steep: string[] = [];
  for (const each of CASES) {
    const size = Math.ceil(each.size * Math.max(scale, MIN_SCALE));
    // The larger goes first, so that the smaller does not pay for compiling the code.
    const large = await measure(peer, each, 10 * size);
    const small = await measure(peer, each, size);
    const times = `${small.toFixed(1)} ms for ${count(size)}, ${large.toFixed(1)} ms for ten times that`;
    report(each.name, `${times}: ${(large / small).toFixed(1)} times`);
    if (large / small > MAX_RATIO) steep.push(each.name);
  }
  assert.deepEqual(steep, [], `ten times as much cost more than ${MAX_RATIO} times the CPU`);
  await peer.kill();
}
