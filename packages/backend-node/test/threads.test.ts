// What a real thread does with modules and errors. The conformance suite has the rules that all backends share.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import * as ae from '@anyevent/core';
import { describe, expect, onTestFinished } from 'vitest';
import { testOnNode as test } from '../../../test/support/backends.js';
import { moduleOf } from '../../../test/support/threads.js';

function poolAt(module, size = 1) {
  const pool = ae.threadPool(module, { size });
  onTestFinished(() => pool[Symbol.dispose]());
  return pool;
}
const poolOf = (source, name = undefined) => poolAt(moduleOf(source, name));
const failureOf = (future) =>
  future.then(
    () => expect.unreachable('the call succeeded'),
    (error) => error,
  );

describe('modules', () => {
  test('may be named by a path with odd characters, a URL, its text, or node:', async () => {
    const path = moduleOf('export default (n) => n + 1;', 'a #?%ü.mjs');
    const calls = [path, pathToFileURL(path), pathToFileURL(path).href].map((at) => poolAt(at).call('default', 1));
    expect(await ae.all([...calls, poolAt('node:path').call('basename', '/a/b')])).toEqual([2, 2, 2, 'b']);
  });

  test('may be CommonJS, whose methods get their this', async () => {
    const counter = poolOf('module.exports = new (class { n = 1; next() { return ++this.n; } })();', 'work.cjs');
    const plain = poolOf('exports.n = 5; exports.get = function () { return this.n++; };', 'work.cjs');
    const single = poolOf('module.exports = () => 7;', 'work.cjs');
    const compiled = poolOf('exports.__esModule = true; exports.default = () => 8;', 'work.cjs');
    const calls = [counter.call('next'), plain.call('get'), single.call('default'), compiled.call('default')];
    expect(await ae.all(calls)).toEqual([2, 5, 7, 8]);
  });

  test('see the names of CommonJS only if they are CommonJS', async () => {
    const look = '() => [typeof require, typeof module, typeof exports, typeof __filename, typeof __dirname]';
    const pools = [poolOf(`export default ${look};`), poolOf(`module.exports = ${look};`, 'work.cjs')];
    expect(await ae.all(pools.map((pool) => pool.call('default')))).toEqual([
      Array(5).fill('undefined'),
      ['function', 'object', 'object', 'string', 'string'],
    ]);
  });

  test('may await at the top, and go on working between calls', async () => {
    const pool = poolOf(`await new Promise((done) => setTimeout(done, 5).unref());
      export const later = (cells) => void setTimeout(() => Atomics.store(cells, 0, 1));`);
    const cells = new Int32Array(new SharedArrayBuffer(4));
    await pool.call('later', cells);
    while (Atomics.load(cells, 0) === 0) await ae.sleep(1);
  });

  test('offer only their functions, and say which those are', async () => {
    const pool = poolOf('export const n = 1, f = () => {}; export default { g() {} };');
    for (const name of ['n', 'absent', 'toString', 'constructor', '__proto__']) {
      const error = await failureOf(pool.call(name));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(new RegExp(`work\\.mjs exports no function "${name}"; it has f, g$`));
    }
  });

  test('that do not load say why, and are tried again', async () => {
    const path = moduleOf('export const = 1;');
    const pool = poolAt(path);
    const unparsed = await failureOf(pool.call('f'));
    expect([unparsed.message, unparsed.cause.name]).toEqual([
      expect.stringMatching(/work\.mjs: Syntax/),
      'SyntaxError',
    ]);
    writeFileSync(path, 'export const f = () => 1;');
    expect(await pool.call('f')).toBe(1);
    expect(await failureOf(poolAt(`${path}.none`).call('f'))).toMatchObject({ code: 'ERR_MODULE_NOT_FOUND' });
  });
});

describe('what a function throws', () => {
  const thrown = (expression) => failureOf(poolOf(`export async function f() { throw ${expression}; }`).call('f'));

  test('keeps its built-in class and its own fields, cloned or described', async () => {
    const error = await thrown(`Object.assign(new (class Odd extends URIError { name = 'Odd' })('odd'),
      { detail: { at: 1n }, retry() {} })`);
    expect(error).toBeInstanceOf(URIError);
    expect({ ...error }).toEqual({ name: 'Odd', detail: { at: 1n }, retry: '[Function: retry]' });
  });

  test('keeps the errors that it gathers, and a circle of causes', async () => {
    const error = await thrown(`((all) => Object.assign(all, { cause: all }))(
      new AggregateError([Object.assign(new Error('one'), { code: 'E1' })], 'all'))`);
    expect([error.constructor, error.errors[0].code, error.cause === error]).toEqual([AggregateError, 'E1', true]);
  });

  test('may be a DOMException, a very long chain, or no error', async () => {
    const chain = "Array.from({ length: 20_000 }).reduce((cause) => new Error('link', { cause }), 0)";
    const [aborted, long, ...others] = await Promise.all(
      ['AbortSignal.abort().reason', chain, "'text'", 'undefined', '{ n: 1 }', "Symbol('s')"].map(thrown),
    );
    expect([aborted.name, long.cause.cause.message]).toEqual(['AbortError', 'link']);
    expect(others).toEqual(['text', undefined, { n: 1 }, 'Symbol(s)']);
  });
});

describe('threads', () => {
  test('really run side by side', async () => {
    const source = 'export function meet(cells) { Atomics.add(cells, 0, 1); while (Atomics.load(cells, 0) < 2); }';
    const [pool, cells] = [poolAt(moduleOf(source), 2), new Int32Array(new SharedArrayBuffer(4))];
    await ae.all([pool.call('meet', cells), pool.call('meet', cells)]);
    expect(cells[0]).toBe(2);
  });

  test('outlive an uncaught error that their module handles', async () => {
    const pool = poolOf(`export const f = () => new Promise((resolve) => {
      process.once('uncaughtException', (error) => resolve(error.message));
      setTimeout(() => { throw new Error('handled'); });
    });`);
    expect(await pool.call('f')).toBe('handled');
  });
});
