import { getEventListeners } from 'node:events';
import * as ae from '@anyevent/core';
import { expect, test } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.ts';
import { program } from '../../../../../test/support/program.ts';

const noop = () => {};

testOnNode('a wrong argument throws at the call, and is named', () => {
  const [stream] = ae.socketPair();
  const handle = new ae.Handle({ stream });
  const cases = [
    [() => ae.timer(Number.NaN, noop), RangeError, 'after'],
    [() => ae.timer('1', noop), TypeError, 'after'],
    [() => ae.timer(1), TypeError, 'callback'],
    [() => ae.timer(1, noop, { interval: -1 }), RangeError, 'interval'],
    [() => ae.sleep(1, { signal: {} }), TypeError, 'signal'],
    [() => ae.io(process.stdout, 'w', noop), TypeError, 'stream'],
    [() => ae.io(stream, 'rw', noop), TypeError, 'poll'],
    [() => ae.signal('TERM', noop), TypeError, 'name'],
    [() => ae.socketPair({ capacity: 0 }), RangeError, 'capacity'],
    [() => stream.write('text'), TypeError, 'bytes'],
    [() => new ae.Handle({}), TypeError, 'stream or connect'],
    [() => new ae.Handle({ stream, connect: 'localhost:1' }), TypeError, 'stream or connect'],
    [() => new ae.Handle({ connect: 'localhost' }), TypeError, 'connect'],
    [() => new ae.Handle({ stream, timeout: -1 }), RangeError, 'timeout'],
    [() => Object.assign(handle, { onEof: 1 }), TypeError, 'onEof'],
    [() => Object.assign(handle, { linger: '1' }), TypeError, 'linger'],
    [() => handle.read(ae.line), TypeError, 'reader'],
    [() => handle.read(ae.condvar()), TypeError, 'reader'],
    [() => handle.read(ae.line(), { onAbort: 'skip' }), TypeError, 'onAbort'],
    [() => handle.pushWrite(42), TypeError, 'data'],
    [() => handle.pushWrite('a', ae.line()), TypeError, 'writer must come first'],
    [() => handle.pushWrite(ae.chunk(1), 'a'), TypeError, 'can only be read'],
    [() => handle.read(ae.line(), AbortSignal.abort()), TypeError, 'options must be { signal }'],
    [() => new ae.Handle({ stream: ae.condvar() }), TypeError, 'waited for first'],
    [() => handle.startTls('client'), TypeError, 'role'],
  ];
  for (const [call, type, name] of cases) {
    expect(call).toThrow(type);
    expect(call).toThrow(name);
  }
});

test('strict mode rejects unknown options, and records where each watcher was made', async () => {
  const source = `
    function madeHere() { return ae.timer(1, () => {}); }
    madeHere();
    console.log(/madeHere/.test(ae.activeWatchers()[0].stack));
    try { new ae.Handle({ stream: ae.socketPair()[0], onEOF() {} }); } catch (error) { console.log(error.message); }`;
  expect((await program(source, { env: { ANYEVENT_STRICT: '1' } }).done).stdout).toMatch(
    /^true\n.*unknown name "onEOF"/,
  );
  expect((await program(source, { env: { ANYEVENT_STRICT: '0' } }).done).stdout).toBe('false\n');
});

test("ANYEVENT_LOG sets the default logger's level, and a message is not a format", async () => {
  const source = "for (const level of ['error', 'warn', 'info', 'debug']) ae.log[level]('100%s');";
  const levels = async (level) => {
    const { stderr } = await program(source, { env: { ANYEVENT_LOG: level } }).done;
    return Array.from(stderr.matchAll(/^anyevent (\w+): 100%s$/gm), (match) => match[1]);
  };
  expect(await Promise.all(['', 'error', 'INFO', 'off'].map(levels))).toEqual([
    ['error', 'warn'],
    ['error'],
    ['error', 'warn', 'info'],
    [],
  ]);
});

testOnNode('any amount of work shares one abort listener, which goes when the work ends', async () => {
  const { signal } = new AbortController();
  const sleeps = Array.from({ length: 100 }, () => ae.sleep(0, { signal }));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  await ae.all(sleeps);
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
});
