// What goes wrong without being thrown: Futures that nobody looks at, and what is only logged.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { beforeEach, describe, expect, test } from 'vitest';
import { program } from '../../../../test/support/program.js';
import { connect, failureOf, ignore } from './support.js';

let logged = [];
ae.setLogger({ warn: (message) => logged.push(message), error: (message) => logged.push(message) });
beforeEach(() => {
  logged = [];
});

const failLater = (error) =>
  ae.coroutine(function* () {
    yield* ae.sleep(5);
    throw error;
  });
const assertion = () => new assert.AssertionError({ message: 'untrue' });

/** Runs `main` on the machine 'a', and `after` on 'main' 10 ms later. */
const beside = (main, after = ignore, options = {}) =>
  simulate({ seed: 3, ...options }, async (sim) => {
    sim.host('a', () => void main());
    await ae.sleep(10);
    await after(sim);
  });

describe('a Future that nobody looked at', () => {
  test('fails the run, at the time and place of its failure', async () => {
    const thrown = new TypeError('boom');
    const error = await failureOf(
      beside(
        () => failLater(thrown),
        (sim) => sim.note('afterwards'),
      ),
    );
    expect(error).toBe(thrown);
    expect(error.message).toMatch(/nothing looked at it.\nThe simulation failed on a with seed 3, at 5 ms.*\n.*start$/);
  });

  test.each([
    ['a deadlock', () => ae.condvar()],
    ['maxTime', () => ae.sleep(200)],
  ])('is reported in place of %s', (_, wait) =>
    expect(beside(() => failLater(assertion()), wait, { maxTime: 100 })).rejects.toMatchObject({
      code: 'ERR_ASSERTION',
    }),
  );

  test("gives way to the scenario's own error", () =>
    expect(
      beside(
        () => failLater(assertion()),
        () => Promise.reject(new Error('own')),
      ),
    ).rejects.toThrow(/^own/));

  test('is no failure if it is looked at late, was cancelled, or has an AnyEventError', async () => {
    const late = [];
    await beside(
      () => late.push(failLater(assertion())),
      () => late[0].catch(ignore),
    );
    await beside(() => failLater(assertion()).cancel(new TypeError('any reason')));
    await beside(
      () => ae.tcpConnect('localhost:9'),
      () => ae.sleep(100),
    );
  });

  test('is forgiven by a crash, unless it is an assertion', async () => {
    const crash = (sim) => sim.crash('a');
    await beside(() => failLater(new TypeError('boom')), crash);
    await expect(beside(() => failLater(assertion()), crash)).rejects.toThrow(/untrue/);
    const ofVitest = () =>
      ae.coroutine(function* () {
        expect(yield* ae.sleep(1)).toBe(1);
      });
    await expect(beside(ofVitest, crash)).rejects.toThrow(/expected undefined to be 1/);
  });

  test('fails only its own run', async () => {
    const runs = await Promise.allSettled([beside(ignore), beside(() => failLater(assertion())), beside(ignore)]);
    expect(runs.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  });

  test('is reported once: as the failure, or else in the log', async () => {
    const { stdout, stderr } = await program(`
      const { explore } = await import('@anyevent/sim');
      await explore({ runs: 1 }, async () => {
        ae.tcpConnect('localhost:9');
        ae.condvar().croak(new Error('boom'));
        await ae.sleep(100);
      }).catch((error) => console.log(error.message));`).done;
    expect(stdout).toMatch(/^boom/);
    expect(stderr.match(/nothing looked at it: \w+/g)).toEqual(['nothing looked at it: ECONNREFUSED']);
  });
});

describe('strict', () => {
  const throwInOnAccept = (thrown) => () =>
    ae.tcpServer({ host: '0.0.0.0', port: 7 }, () => {
      throw thrown;
    });
  const visit = () => connect('a').then(() => ae.sleep(50));

  test('fails the run with what onAccept threw, which is otherwise logged', async () => {
    const thrown = assertion();
    await beside(throwInOnAccept(thrown), visit);
    expect(logged).toEqual([expect.stringContaining('onAccept failed')]);
    expect(await failureOf(beside(throwInOnAccept(thrown), visit, { strict: true }))).toBe(thrown);
    expect(thrown.message).toMatch(/only logged, unless the run is strict.\nThe simulation failed on a with seed 3/);
  });

  test.each([
    ['a Handle that fails with no onError', () => new ae.Handle({ connect: 'localhost:9' }), /has no onError/],
    ['a network error that nobody looked at', () => ae.tcpConnect('localhost:9'), /refused/],
    ["a library's own error", () => ae.log.error('out of tea'), /^out of tea/],
  ])('fails the run for %s', (_, main, message) =>
    expect(beside(main, () => ae.sleep(100), { strict: true })).rejects.toThrow(message),
  );

  test('lets information pass, and what is logged outside the run', async () => {
    const run = beside(() => ae.log.info('all is well'), ignore, { strict: true });
    ae.log.error('outside');
    await run;
    expect(logged).toEqual(['outside']);
  });
});

test('the runs that only repeat a seed log nothing', async () => {
  await explore({ runs: 2, twice: true }, (sim) => ae.log.warn(`seed ${sim.seed}`));
  expect(logged).toEqual(['seed 1', 'seed 2']);
});
