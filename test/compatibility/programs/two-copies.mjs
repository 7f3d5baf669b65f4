// A library brings the released core, and the application has today's. They use each other's values, both ways.
import assert from 'node:assert/strict';
import * as today from '@anyevent/core';
import * as released from './packages/core/dist/index.js';

const blocks = today.currentBackend().capabilities.has('blocking');
assert.equal(released.currentBackend(), today.currentBackend());
assert.notEqual(released.Handle, today.Handle);

function* talk(one, other) {
  const server = yield* one.tcpServer({}, (stream) => {
    new other.Handle({ stream }).readEach(one.line(), (text, peer) => peer.pushWrite(other.line(), text));
  });
  const client = new one.Handle({ stream: yield* other.tcpConnect(server.address) });
  client.pushWrite('hello\n');
  assert.deepEqual(yield* other.all([client.read(other.line()), one.sleep(1)]), ['hello', undefined]);
  yield* client.close();
  server.stop();

  const [near, far] = other.socketPair({ capacity: 1 });
  const writer = new one.Handle({ stream: near });
  writer.pushWrite('lost');
  far.close();
  const error = yield* failure(writer.close());
  assert(error instanceof other.AnyEventError && error.code === 'EPIPE');
}

function* failure(future) {
  try {
    yield* future;
  } catch (error) {
    return error;
  }
  assert.fail('it should have failed');
}

function* cancel() {
  // A Future of the first release belongs to its producer: a timeout stops waiting, and leaves it pending.
  const gate = released.condvar();
  const old = released.coroutine(function* () {
    return (yield* gate) + (yield* today.all([])).length;
  });
  assert.equal((yield* failure(today.withTimeout(1, old))).code, 'ETIMEDOUT');
  assert.equal(old.ready, false);

  // It is not disturbed by a cancelled coroutine that wakes it, either.
  const cleaning = today.coroutine(function* () {
    yield* failure(today.sleep(60_000));
    gate.send(7);
    return yield* today.uncancellable(old);
  });
  cleaning.cancel();
  assert.equal(yield* cleaning, 7);
}

/** From the second release on, a cancellation passes through the coroutines of both copies. */
function* cancelThrough(outer, inner) {
  const sleeping = outer.sleep(60_000);
  const work = inner.coroutine(function* () {
    yield* sleeping;
  });
  assert.equal((yield* failure(outer.withTimeout(1, work))).code, 'ETIMEDOUT');
  assert.equal(sleeping.ready, true);
}

const cancellations =
  process.argv[2] === '8ac505f'
    ? [cancel]
    : [() => cancelThrough(today, released), () => cancelThrough(released, today)];
const everything = today.all([
  today.coroutine(() => talk(today, released)),
  released.coroutine(() => talk(released, today)),
  ...cancellations.map((body) => today.coroutine(body)),
]);
if (blocks) everything.recv();
else await everything;
console.log('as one');
