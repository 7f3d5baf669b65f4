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

const TIMEOUT = 100;

/** The system completes the connection while this thread is blocked past the timeout. */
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

/** These checks apply only to a driver that has the optional `afterPoll`. */
export const stallChecks: Check[] = [
  check(
    "timeout: the program's own stall is not the peer's silence, if the driver has afterPoll",
    ['tcp'],
    async (ctx) => {
      if (!ctx.backend.loop.driver.afterPoll) return;
      const { address } = ctx.own(await tcpServer({}, (stream) => ctx.own(stream)));
      const schedulers: ((callback: () => void) => unknown)[] = [
        (callback) => timer(1, callback),
        postpone,
        queueMicrotask,
        (callback) => setTimeout(callback),
        (callback) => (globalThis.setImmediate ?? setTimeout)(callback),
      ];
      for (const schedule of schedulers) ctx.own(await connectAndStallIn(schedule, address));
    },
  ),

  check('timeout: nor is a stall before or inside a blocking recv()', ['tcp', 'blocking'], (ctx) => {
    if (!ctx.backend.loop.driver.afterPoll) return;
    ctx.blocking(() => {
      const { address } = ctx.own(tcpServer({}, (stream) => ctx.own(stream)).recv());
      ctx.own(connectAndStall(address).recv());
      sleep(1).recv();
      ctx.own(connectAndStallIn((callback) => timer(1, callback), address).recv());
    });
  }),
];
