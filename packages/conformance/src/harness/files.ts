import { type AnyEventError, type Capability, coroutine, type Future, type Wait } from '@anyevent/core';
import { ensure } from './assert.js';
import { type Check, check } from './check.js';
import type { CheckContext } from './context.js';

export type Steps<T = void> = Generator<Wait, T, unknown>;

/** `at` returns the path of a name in a new, empty folder. */
type Body = (at: (name: string) => string, context: CheckContext) => Steps;

/** Returns two checks of one rule: the first awaits the body, and the second blocks in `recv()`. */
export function fileCheck(rule: string, needs: readonly Capability[], body: Body): Check[] {
  const start = (context: CheckContext): Future<void> => {
    const folder = context.tempPath('.').replace(/[\\/]$/, '');
    return coroutine(() => body((name) => `${folder}/${name}`, context));
  };
  return [
    check(`file: ${rule}`, ['file', ...needs], start),
    check(`file, blocking: ${rule}`, ['file', 'blocking', ...needs], (context) =>
      context.blocking(() => start(context).recv()),
    ),
  ];
}

/** Returns what `future` fails with, or undefined if it succeeds. */
export function* failureOf(future: Future<unknown>): Steps<unknown> {
  try {
    yield* future;
    return undefined;
  } catch (error) {
    return error;
  }
}

/** `future` must fail with an AnyEventError that has this `code`, and whose message names `path`. */
export function* failsOn(future: Future<unknown>, code: string, path: string): Steps {
  const error = (yield* failureOf(future)) as AnyEventError | undefined;
  const got = error ? `${error.name} ${error.code} (${error.message})` : 'success';
  const matches = error?.name === 'AnyEventError' && error.code === code && error.message.includes(path);
  ensure(matches, `expected an AnyEventError ${code} that names '${path}', but got ${got}`);
}
