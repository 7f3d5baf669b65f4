// What a user may do to a Handle, each with the change that it makes to the model.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import type { Read } from './direction.js';
import { frameText } from './formats.js';
import type { Party } from './party.js';
import { mayAskForTls, stopTls } from './tls-moves.js';

export type Move = (party: Party) => void;

const TIMEOUTS = ['timeout', 'readTimeout', 'writeTimeout'] as const;

export function write(party: Party): void {
  const { handle, output, game } = party;
  if ((party.shutDown && game.gentle) || game.upgrade?.asker === party) return;
  const size = game.dice.chance(0.02) ? game.dice.below(game.largestFrame) : game.dice.below(60);
  const text = frameText(output.sent.length, size);
  if (!party.ended && !party.shutDown) output.sent.push(text);
  const room = party.method(() => {
    if (game.dice.chance(0.6)) return handle.pushWrite(output.format.writer, text);
    // In two pieces, from a buffer that is then reused.
    const bytes = Buffer.from(output.format.writer.encode(text));
    const cut = game.dice.below(bytes.length);
    handle.pushWrite(bytes.subarray(0, cut));
    const result = handle.pushWrite(bytes.subarray(cut));
    bytes.fill(0);
    return result;
  });
  assert.equal(room, !party.ended && handle.writeBuffered <= handle.highWaterMark, 'pushWrite gave the wrong answer');
}

function queueCallback(party: Party, method: 'pushRead' | 'unshiftRead'): void {
  const { handle, input } = party;
  const read: Read = {};
  if (!party.ended && method === 'pushRead') input.queue.push(read);
  else if (!party.ended) input.unshift(read);
  const callback = party.callback(method, (frame: string | ae.Bytes) => party.receive(read, frame));
  party.method(() => handle[method](input.format.reader, callback));
}

function queueFuture(party: Party, method: 'read' | 'next'): void {
  const { handle, input, game } = party;
  const controller = new AbortController();
  const { signal } = controller;
  const onAbort = game.dice.pick(['keep', 'discard', game.gentle ? 'discard' : 'destroy'] as const);
  const future: ae.Future<unknown> = party.method(() => handle[method](input.format.reader, { signal, onAbort }));
  const read: Read = { future };
  input.queue.push(read);
  party.signals.push(signal);
  party.track(method, future);
  party.aborts.set(read, () => {
    game.note(`${party.name}: the abort is '${onAbort}'`);
    game.seen.add(`aborts with ${onAbort}`);
    party.method(() => controller.abort('aborted'));
    assert.throws(() => future.recv(), /^aborted$/);
    read.future = undefined;
    if (onAbort === 'keep') input.remove(read);
    else if (onAbort === 'discard') read.discards = true;
    else party.dismissed = true;
  });
}

/** One step of an iterator. Its promise comes too late to show the order, so its reader tells when it has a frame. */
function frames(party: Party): void {
  const { handle, input, game } = party;
  const future = { ready: false, recv: (): unknown => undefined };
  const settle = (recv: () => unknown): unknown => Object.assign(future, { ready: true, recv });
  const telling = ae.sequence(function* () {
    const frame = yield* input.format.reader;
    settle(() => frame);
    return frame;
  });
  const read: Read = { future, isStep: true };
  const iterator = party.method(() => handle.frames(telling));
  let left = false;
  input.queue.push(read);
  party.pendingSteps++;
  party.aborts.set(read, () => {
    left = true;
    party.method(() => iterator.return?.());
    input.remove(read);
    game.seen.add('iterators left');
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

function abort(party: Party): void {
  if (party.game.upgrade) return;
  const read = party.game.dice.pick([...party.aborts.keys()]);
  party.aborts.get(read)?.();
  party.aborts.delete(read);
}

export function readEach(party: Party): void {
  const { handle, input } = party;
  const callback = party.callback('readEach', (frame: string | ae.Bytes) => {
    assert(party.standing === standing, 'a standing reader ran after it was replaced or disposed of');
    party.receive(undefined, frame);
  });
  const standing = party.method(() => handle.readEach(input.format.reader, callback));
  party.standing = standing;
}

/** The way of Perl's AnyEvent: `onRead` only asks for the frame whose start it has seen. */
function onRead(party: Party): void {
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

function stopEach(party: Party): void {
  party.method(() => party.standing?.[Symbol.dispose]());
  party.standing = undefined;
}

export function watchEnd(party: Party): void {
  party.handle.onEof = party.callback('onEof', () => {
    party.once('onEof');
    party.input.endSeen = true;
  });
}

function stopRead(party: Party): void {
  party.method(() => party.handle.stopRead());
  party.pausedAt ??= party.handle.readBuffer.length;
}

export function startRead(party: Party): void {
  party.pausedAt = undefined;
  party.method(() => party.handle.startRead());
}

function watchDrain(party: Party): void {
  party.handle.onDrain = party.callback('onDrain', () => {});
}

function drained(party: Party): void {
  const future = party.method(() => party.handle.drained({ signal: party.lifeline.signal }));
  party.drains.push(future);
  party.track('drained', future);
}

function tune({ handle, game: { dice } }: Party): void {
  if (dice.chance(0.5)) handle.autocork = dice.chance(0.5);
  else handle[dice.pick(['lowWaterMark', 'highWaterMark'] as const)] = dice.pick([0, 10, 1000]);
}

function watchTimeout(party: Party): void {
  const { handle, game } = party;
  const [kind, period, start] = [game.dice.pick(TIMEOUTS), game.dice.pick([0, 20, 150]), ae.now()];
  let earliest = start + period;
  handle.onTimeout = party.callback('onTimeout', (fired: ae.TimeoutKind) => {
    if (fired !== kind) return;
    assert(period > 0 && ae.now() >= earliest, `${kind} came early, or while it was off`);
    earliest = ae.now() + period;
  });
  handle[kind] = period;
  party.method(() => handle.resetTimeout(kind));
}

function startTls(party: Party): void {
  if (!mayAskForTls(party)) return;
  write(party);
  party.game.upgrade = { asker: party };
}

/** Leaves the wrong address. Nothing that was queued for it, or came from it, may show afterwards. */
export function retry(party: Party): void {
  const { input, output } = party;
  if (!party.misdirected || !party.retry || party.ended) return;
  party.method(party.retry);
  party.observe();
  assert(!input.queue.some((read) => read.future && !read.isStep), 'a read outlived retry()');
  assert.deepEqual([party.handle.writeBuffered, party.handle.readBuffer.length], [0, 0], 'bytes outlived retry()');
  input.queue.length = 0;
  output.sent.length = 0;
  party.aborts.clear();
  party.shutDown = false;
  party.misdirected = false;
  party.game.seen.add('retries');
}

export function pushShutdown(party: Party): void {
  if (!party.ended) party.shutDown = true;
  party.method(() => party.handle.pushShutdown());
}

export function close(party: Party): ae.Future<void> {
  const wasLive = !party.ended;
  const closing = party.method(() => party.handle.close({ signal: party.lifeline.signal }));
  party.dismissed ||= wasLive;
  party.track('close', closing);
  closing.then(
    () => {
      party.output.complete ||= wasLive;
      party.closedCleanly = true;
    },
    (error) => party.game.seen.add(`closes that failed with ${error.code ?? error}`),
  );
  return closing;
}

function destroy(party: Party): void {
  const { handle, lifeline, game } = party;
  const bySignal = !party.ended && game.dice.chance(0.5);
  party.method(() => (bySignal ? lifeline.abort('aborted') : handle.destroy()));
  party.dismissed = true;
  assert(handle.destroyed && handle.closed.ready, 'the handle did not end at once');
  if (game.dice.chance(0.7)) close(party);
}

function riskTimeout({ handle, game: { dice } }: Party): void {
  handle.onTimeout = undefined;
  handle[dice.pick(TIMEOUTS)] = dice.pick([20, 150]);
}

function limit({ handle, game: { dice } }: Party): void {
  handle[dice.pick(['maxReadBuffer', 'maxWriteBuffer'] as const)] = dice.pick([50, 2000]);
}

/** Moves after which nothing may be lost. */
export const GENTLE_MOVES: Readonly<Record<string, Move>> = {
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
  stopTls: (party) => stopTls(party, () => party.game.dice.chance(0.5) && party.act(() => startTls(party))),
  retry,
  unref: ({ handle, game }) => (game.dice.chance(0.5) ? handle.unref() : handle.ref()),
  stopEach,
  stopRead,
  startRead,
  watchEnd,
  watchDrain,
  drained,
  tune,
  watchTimeout,
};

/** Moves that end the handle, or may. */
export const ROUGH_MOVES: Readonly<Record<string, Move>> = { pushShutdown, close, destroy, riskTimeout, limit };
