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
  // A released Future belongs to its producer: a timeout stops waiting, and leaves it as it is.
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

const everything = today.all([
  today.coroutine(() => talk(today, released)),
  released.coroutine(() => talk(released, today)),
  today.coroutine(cancel),
]);
if (blocks) everything.recv();
else await everything;
console.log('as one');
