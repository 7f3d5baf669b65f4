import { pureBackend } from '@anyevent/backend-pure';
import { activeWatchers, coroutine, setLogger, sleep, uncancellable } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { describe, expect, onTestFinished, test } from 'vitest';
import { testOn, testOnNode } from '../../../../../test/support/backends.ts';

export const HOUR = 3_600_000;

/** Runs a generator function three ways. It must leave no watcher. */
export function everyWay(name, body) {
  describe(name, () => {
    testOnNode('awaited', () => coroutine(body));
    testOn(pureBackend)('blocking', () => coroutine(body).recv());
    test('simulated', () =>
      simulate({}, async () => {
        await coroutine(body);
        expect(activeWatchers()).toEqual([]);
      }));
  });
}

/** What `future` fails with. */
export function* failure(future) {
  try {
    yield* future;
  } catch (error) {
    return error;
  }
  expect.fail('it should have failed');
}

/** Work that waits until it is cancelled, and then cleans up, which takes a moment. */
export function untilCancelled(cleanUp = () => {}) {
  return coroutine(function* () {
    try {
      yield* sleep(HOUR);
    } finally {
      yield* uncancellable(sleep(1));
      cleanUp();
    }
  });
}

export const throwing = (error) => () => {
  throw error;
};

/** What is logged from now until the end of the test, by level. */
export function logged() {
  const lines = { warn: [], info: [] };
  setLogger({ warn: (line) => lines.warn.push(line), info: (line) => lines.info.push(line) });
  onTestFinished(() => setLogger(console));
  return lines;
}
