import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { child, condvar, openFd, runCommand, spawn } from '@anyevent/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { text } from '../../../test/support/peers.js';
import { scratchFolder } from '../../../test/support/program.js';
import { linesOf, pureProgram, readChunk, readToEnd, testOnPure } from './support.js';

testOnPure('a child gets the environment of the moment', () => {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const value of ['first', 'second']) {
    vi.stubEnv('RELAY_TEST', value);
    expect(text(runCommand(['printenv', 'RELAY_TEST']).recv().stdout)).toBe(`${value}\n`);
  }
});

test('a child gets the directory of the moment, even a removed one', async () => {
  const folder = realpathSync(scratchFolder());
  mkdirSync(join(folder, 'inner'));
  const lines = await linesOf(`
    import { rmdirSync } from 'node:fs';
    ae.currentBackend();
    process.chdir(${JSON.stringify(folder)});
    const results = [ae.runCommand(['pwd']), ae.runCommand(['pwd'], { cwd: 'inner' })];
    process.chdir('inner');
    for (const result of results) process.stdout.write(result.recv().stdout);
    process.cwd();
    rmdirSync('../inner');
    console.log(ae.runCommand(['true']).recv().code);`);
  expect(lines).toEqual([folder, join(folder, 'inner'), '0']);
});

testOnPure('a child can be killed, and its output outlasts it', () => {
  const shell = spawn(['sh', '-c', 'echo ready >&2; echo out; exec cat'], { stderr: 'pipe' }).recv();
  const exited = condvar();
  child(shell, (exit) => exited.send(exit));
  expect(() => shell.kill('SIGNONE')).toThrow(TypeError);
  expect(text(readChunk(shell.stdio))).toBe('out\n');
  shell.kill('SIGHUP');
  expect(exited.recv()).toEqual({ code: null, signal: 'SIGHUP' });
  expect(text(Buffer.concat(readToEnd(shell.stderr)))).toBe('ready\n');
  shell.stdio.close();
  shell.stderr.close();
});

testOnPure('a file is read by blocking, and its descriptor is closed with the stream', () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, 'x'.repeat(1_000_000));
  const fd = openSync(file, 'r');
  const stream = openFd(fd);
  expect(Buffer.concat(readToEnd(stream)).equals(readFileSync(file))).toBe(true);
  stream.close();
  expect(() => fstatSync(fd)).toThrow(/EBADF/);
});

testOnPure('a closed descriptor is EBADF at the call', () => {
  const fd = openSync(process.execPath, 'r');
  closeSync(fd);
  expect(() => openFd(fd)).toThrow(expect.objectContaining({ code: 'EBADF' }));
});

test('a blocking script filters its standard input to its standard output', async () => {
  const script = pureProgram(`
    const [input, output] = [0, 1].map((fd) => new ae.Handle({ stream: ae.openFd(fd) }));
    for (let next; !(next = input.next(ae.line()).recv()).done; ) output.pushWrite(ae.line(), next.value.toUpperCase());`);
  script.child.stdin.write('first\n');
  await script.printed(/FIRST/);
  script.child.stdin.end('more\n'.repeat(100_000));
  const { code, stdout, stderr } = await script.done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout === `FIRST\n${'MORE\n'.repeat(100_000)}`).toBe(true);
});
