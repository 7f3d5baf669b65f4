import { all, type Bytes, condvar, type InetAddress, udpSocket } from '@anyevent/core';
import { equal, equalBytes, fails, ignore } from '../harness/assert.js';
import { encode, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { countCalls, waitTurns } from '../harness/waiting.js';

export const udpChecks: Check[] = [
  check('udp: datagrams keep their bytes, their bounds and their sender', ['udp'], async (ctx) => {
    const sizes = [0, 1, 1400, 8000];
    const [arrived, done] = countCalls(sizes.length);
    const received: [Bytes, InetAddress][] = [];
    const receiver = ctx.own(
      await udpSocket({}, (bytes, from) => {
        received.push([bytes, from]);
        arrived();
      }),
    );
    const sender = ctx.own(await udpSocket({}, ignore));
    await all([done, ...sizes.map((size) => sender.send(testBytes(size), receiver.address))]);
    received.sort(([a], [b]) => a.length - b.length);
    for (const [index, [bytes, from]] of received.entries()) {
      equalBytes(bytes, testBytes(sizes[index] as number), 'a datagram');
      equal(from, sender.address, 'its sender');
    }
  }),

  check('udp: a send that fails leaves the socket working', ['udp'], async (ctx) => {
    const received = condvar<number>();
    const socket = ctx.own(await udpSocket({}, (bytes) => received.send(bytes.length)));
    await fails(() => socket.send(new Uint8Array(70_000), socket.address), 'EMSGSIZE', 'sending 70,000 bytes');
    await fails(() => socket.send(encode('x'), { ...socket.address, port: 0 }), 'EINVAL', 'sending to port 0');
    const gone = await udpSocket({}, ignore);
    gone.stop();
    await socket.send(encode('to nobody'), gone.address);
    await socket.send(encode('ping'), socket.address);
    equal(await received, 4, 'the size of the next datagram');
  }),

  check('udp: a port in use is EADDRINUSE, and is free as soon as its socket stops', ['udp'], async (ctx) => {
    const first = ctx.own(await udpSocket({}, ignore));
    await fails(async () => ctx.own(await udpSocket(first.address, ignore)), 'EADDRINUSE', 'binding a port in use');
    first.stop();
    equal(ctx.own(await udpSocket(first.address, ignore)).address, first.address, 'the address of the next socket');
  }),

  check('udp: stop holds at once, even for datagrams that have arrived', ['udp'], async (ctx) => {
    const [arrived, first] = countCalls(1);
    let count = 0;
    const receiver = await udpSocket({}, () => {
      count++;
      receiver.stop();
      arrived();
    });
    const sender = ctx.own(await udpSocket({}, ignore));
    await all([first, ...['a', 'b', 'c'].map((text) => sender.send(encode(text), receiver.address))]);
    await waitTurns();
    equal(count, 1, 'the calls of onMessage');
  }),
];
