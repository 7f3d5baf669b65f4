import {
  type ByteStream,
  condvar,
  type Future,
  type InetAddress,
  postpone,
  sleep,
  tcpConnect,
  tcpServer,
  timer,
} from '@anyevent/core';
import { type Check, check } from '../harness/check.js';
import { stall } from '../harness/host.js';
import type { Trial } from '../harness/trial.js';

const TIMEOUT = 100;

/** The system completes the connection while this thread is held up past the timeout. */
function connectAndStall(address: InetAddress): Future<ByteStream> {
  const connecting = tcpConnect(address, { connectTimeout: TIMEOUT });
  stall(1.5 * TIMEOUT);
  return connecting;
}

function connectAndStallIn(schedule: (callback: () => void) => unknown, address: InetAddress): Future<ByteStream> {
  const done = condvar<ByteStream>();
  schedule(() => connectAndStall(address).cb((connecting) => done.send(connecting.recv())));
  return done;
}

function listen(trial: Trial): Future<Disposable & { address: InetAddress }> {
  return tcpServer({}, (stream) => void trial.own(stream));
}

/** A driver need not have `afterPoll`, and then makes no such promise. */
export const stallChecks: Check[] = [
  check(
    "timeout: the program's own stall is not the peer's silence, if the driver has afterPoll",
    ['tcp'],
    async (trial) => {
      if (!trial.backend.loop.driver.afterPoll) return;
      const { address } = trial.own(await listen(trial));
      const places: ((callback: () => void) => unknown)[] = [
        (callback) => timer(1, callback),
        postpone,
        queueMicrotask,
        (callback) => setTimeout(callback),
        (callback) => (globalThis.setImmediate ?? setTimeout)(callback),
      ];
      for (const place of places) trial.own(await connectAndStallIn(place, address));
    },
  ),

  check('timeout: nor is a stall before or inside a blocking recv()', ['tcp', 'blocking'], (trial) => {
    if (!trial.backend.loop.driver.afterPoll) return;
    trial.blocking(() => {
      const { address } = trial.own(listen(trial).recv());
      trial.own(connectAndStall(address).recv());
      sleep(1).recv();
      trial.own(connectAndStallIn((callback) => timer(1, callback), address).recv());
    });
  }),
];
