// The actions that a user may perform on a Handle, each with its effect on the model.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import type { QueuedRead } from './direction.js';
import { frameText } from './formats.js';
import type { ModelledHandle } from './modelled-handle.js';
import { mayAskForTls, stopTls } from './tls-actions.js';

export type Action = (party: ModelledHandle) => void;

const TIMEOUTS = ['timeout', 'readTimeout', 'writeTimeout'] as const;

export function write(party: ModelledHandle): void {
  const { handle, output, run } = party;
  if ((party.shutDown && run.faultFree) || run.upgrade?.initiator === party) return;
  const size = run.rng.chance(0.02) ? run.rng.below(run.largestFrame) : run.rng.below(60);
  const text = frameText(output.sent.length, size);
  if (!party.ended && !party.shutDown) output.sent.push(text);
  const room = party.method(() => {
    if (run.rng.chance(0.6)) return handle.pushWrite(output.format.writer, text);
    // Write in two pieces, from a buffer that is then reused.
    const bytes = Buffer.from(output.format.writer.encode(text));
    const split = run.rng.below(bytes.length);
    handle.pushWrite(bytes.subarray(0, split));
    const result = handle.pushWrite(bytes.subarray(split));
    bytes.fill(0);
    return result;
  });
  assert.equal(room, !party.ended && handle.writeBuffered <= handle.highWaterMark, 'pushWrite gave the wrong answer');
}

function queueCallback(party: ModelledHandle, method: 'pushRead' | 'unshiftRead'): void {
  const { handle, input } = party;
  const read: QueuedRead = {};
  if (!party.ended && method === 'pushRead') input.queue.push(read);
  else if (!party.ended) input.unshift(read);
  const callback = party.callback(method, (frame: string | ae.Bytes) => party.receive(read, frame));
  party.method(() => handle[method](input.format.reader, callback));
}

function queueFuture(party: ModelledHandle, method: 'read' | 'next'): void {
  const { handle, input, run } = party;
  const controller = new AbortController();
  const { signal } = controller;
  const onAbort = run.rng.pick(['keep', 'discard', run.faultFree ? 'discard' : 'destroy'] as const);
  const future: ae.Future<unknown> = party.method(() => handle[method](input.format.reader, { signal, onAbort }));
  const read: QueuedRead = { future };
  input.queue.push(read);
  party.signals.push(signal);
  party.track(method, future);
  party.aborts.set(read, () => {
    run.note(`${party.name}: the abort is '${onAbort}'`);
    run.seen.add(`aborts with ${onAbort}`);
    party.method(() => controller.abort('aborted'));
    assert.throws(() => future.recv(), /^aborted$/);
    read.future = undefined;
    if (onAbort === 'keep') input.remove(read);
    else if (onAbort === 'discard') read.discards = true;
    else party.closedByUser = true;
  });
}

/** Runs one step of an iterator. Its promise settles too late to show the order, so its reader reports each frame. */
function frames(party: ModelledHandle): void {
  const { handle, input, run } = party;
  const future = { ready: false, recv: (): unknown => undefined };
  const settle = (recv: () => unknown): unknown => Object.assign(future, { ready: true, recv });
  const reportingReader = ae.sequence(function* () {
    const frame = yield* input.format.reader;
    settle(() => frame);
    return frame;
  });
  const read: QueuedRead = { future, isStep: true };
  const iterator = party.method(() => handle.frames(reportingReader));
  let left = false;
  input.queue.push(read);
  party.pendingSteps++;
  party.aborts.set(read, () => {
    left = true;
    party.method(() => iterator.return?.());
    input.remove(read);
    run.seen.add('iterators left');
  });
  const settled = (result: () => IteratorResult<unknown>): void => {
    party.pendingSteps--;
    if (future.ready && !party.ended) assert.equal(result().value, future.recv(), 'a step gave another frame');
    else if (!left) settle(result);
  };
  party
    .method(() => iterator.next())
    .then(
      (result) => settled(() => result),
      (error: unknown) =>
        settled(() => {
          throw error;
        }),
    );
}

function abort(party: ModelledHandle): void {
  if (party.run.upgrade) return;
  const read = party.run.rng.pick([...party.aborts.keys()]);
  party.aborts.get(read)?.();
  party.aborts.delete(read);
}

export function readEach(party: ModelledHandle): void {
  const { handle, input } = party;
  const callback = party.callback('readEach', (frame: string | ae.Bytes) => {
    assert(party.standing === standing, 'a standing reader ran after it was replaced or disposed of');
    party.receive(undefined, frame);
  });
  const standing = party.method(() => handle.readEach(input.format.reader, callback));
  party.standing = standing;
}

/** Reads in the style of Perl's AnyEvent: `onRead` only queues a read for the frame whose start it has seen. */
function onRead(party: ModelledHandle): void {
  const { handle } = party;
  const standing = {
    [Symbol.dispose](): void {
      handle.onRead = undefined;
    },
  };
  party.standing = standing;
  handle.onRead = party.callback('onRead', (buffer: ae.ReadBuffer) => {
    assert(party.standing === standing && buffer.length > 0, 'onRead ran after it was replaced, or on no bytes');
    party.input.expectEmptyQueue();
    queueCallback(party, 'unshiftRead');
  });
}

function stopEach(party: ModelledHandle): void {
  party.method(() => party.standing?.[Symbol.dispose]());
  party.standing = undefined;
}

export function watchEnd(party: ModelledHandle): void {
  party.handle.onEof = party.callback('onEof', () => {
    party.once('onEof');
    party.input.endSeen = true;
  });
}

function stopRead(party: ModelledHandle): void {
  party.method(() => party.handle.stopRead());
  party.pausedAt ??= party.handle.readBuffer.length;
}

export function startRead(party: ModelledHandle): void {
  party.pausedAt = undefined;
  party.method(() => party.handle.startRead());
}

function watchDrain(party: ModelledHandle): void {
  party.handle.onDrain = party.callback('onDrain', () => {});
}

function drained(party: ModelledHandle): void {
  const future = party.method(() => party.handle.drained({ signal: party.abortController.signal }));
  party.drains.push(future);
  party.track('drained', future);
}

function tune({ handle, run: { rng } }: ModelledHandle): void {
  if (rng.chance(0.5)) handle.autocork = rng.chance(0.5);
  else handle[rng.pick(['lowWaterMark', 'highWaterMark'] as const)] = rng.pick([0, 10, 1000]);
}

function watchTimeout(party: ModelledHandle): void {
  const { handle, run } = party;
  const [kind, period, start] = [run.rng.pick(TIMEOUTS), run.rng.pick([0, 20, 150]), ae.now()];
  let earliest = start + period;
  handle.onTimeout = party.callback('onTimeout', (fired: ae.TimeoutKind) => {
    if (fired !== kind) return;
    assert(period > 0 && ae.now() >= earliest, `${kind} came early, or while it was off`);
    earliest = ae.now() + period;
  });
  handle[kind] = period;
  party.method(() => handle.resetTimeout(kind));
}

function startTls(party: ModelledHandle): void {
  if (!mayAskForTls(party)) return;
  write(party);
  party.run.upgrade = { initiator: party };
}

/** Leaves the wrong address. Nothing that was queued for it, or came from it, may show afterwards. */
export function retry(party: ModelledHandle): void {
  const { input, output } = party;
  if (!party.atWrongAddress || !party.retry || party.ended) return;
  party.method(party.retry);
  party.observe();
  assert(!input.queue.some((read) => read.future && !read.isStep), 'a read outlived retry()');
  assert.deepEqual([party.handle.writeBuffered, party.handle.readBuffer.length], [0, 0], 'bytes outlived retry()');
  input.queue.length = 0;
  output.sent.length = 0;
  party.aborts.clear();
  party.shutDown = false;
  party.atWrongAddress = false;
  party.run.seen.add('retries');
}

export function pushShutdown(party: ModelledHandle): void {
  if (!party.ended) party.shutDown = true;
  party.method(() => party.handle.pushShutdown());
}

export function close(party: ModelledHandle): ae.Future<void> {
  const wasLive = !party.ended;
  const closing = party.method(() => party.handle.close({ signal: party.abortController.signal }));
  party.closedByUser ||= wasLive;
  party.track('close', closing);
  closing.then(
    () => {
      party.output.complete ||= wasLive;
      party.closedCleanly = true;
    },
    (error) => party.run.seen.add(`closes that failed with ${error.code ?? error}`),
  );
  return closing;
}

function destroy(party: ModelledHandle): void {
  const { handle, abortController, run } = party;
  const bySignal = !party.ended && run.rng.chance(0.5);
  party.method(() => (bySignal ? abortController.abort('aborted') : handle.destroy()));
  party.closedByUser = true;
  assert(handle.destroyed && handle.closed.ready, 'the handle did not end at once');
  if (run.rng.chance(0.7)) close(party);
}

function riskTimeout({ handle, run: { rng } }: ModelledHandle): void {
  handle.onTimeout = undefined;
  handle[rng.pick(TIMEOUTS)] = rng.pick([20, 150]);
}

function limit({ handle, run: { rng } }: ModelledHandle): void {
  handle[rng.pick(['maxReadBuffer', 'maxWriteBuffer'] as const)] = rng.pick([50, 2000]);
}

/** Actions after which nothing may be lost. */
export const SAFE_ACTIONS: Readonly<Record<string, Action>> = {
  write,
  pushRead: (party) => queueCallback(party, 'pushRead'),
  unshiftRead: (party) => queueCallback(party, 'unshiftRead'),
  read: (party) => queueFuture(party, 'read'),
  next: (party) => queueFuture(party, 'next'),
  flush: (party) => party.method(() => party.handle.flush()),
  abort,
  readEach,
  onRead,
  frames,
  startTls,
  stopTls: (party) => stopTls(party, () => party.run.rng.chance(0.5) && party.act(() => startTls(party))),
  retry,
  unref: ({ handle, run }) => (run.rng.chance(0.5) ? handle.unref() : handle.ref()),
  stopEach,
  stopRead,
  startRead,
  watchEnd,
  watchDrain,
  drained,
  tune,
  watchTimeout,
};

/** Actions that may end the handle. */
export const DISRUPTIVE_ACTIONS: Readonly<Record<string, Action>> = {
  pushShutdown,
  close,
  destroy,
  riskTimeout,
  limit,
};
