import { once } from 'node:events';
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { child, condvar, openFd, runCommand, spawn } from '@anyevent/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen, text } from '../../../test/support/peers.js';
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

test('a relative cwd is resolved by the system, from the directory itself and not from its old name', async () => {
  const folder = realpathSync(scratchFolder());
  mkdirSync(join(folder, 'app/real/inner'), { recursive: true });
  const lines = await linesOf(`
    import fs from 'node:fs';
    ae.currentBackend();
    process.chdir(${JSON.stringify(join(folder, 'app'))});
    process.cwd();
    fs.symlinkSync('real/inner', 'link');
    fs.renameSync('../app', '../old');
    fs.mkdirSync('../app');
    for (const cwd of [undefined, 'link/..']) process.stdout.write(ae.runCommand(['pwd', '-P'], { cwd }).recv().stdout);`);
  expect(lines).toEqual([join(folder, 'old'), join(folder, 'old/real')]);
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

testOnPure('a directory and a closed descriptor are refused at the call', () => {
  const fd = openSync(scratchFolder(), 'r');
  expect(() => openFd(fd)).toThrow(expect.objectContaining({ code: 'EISDIR' }));
  closeSync(fd);
  expect(() => openFd(fd)).toThrow(expect.objectContaining({ code: 'EBADF' }));
});

test('an inherited socket knows its peer by the time that it is readable', async () => {
  const server = net.createServer({ pauseOnConnect: true });
  const client = net.connect(await listen(server), '127.0.0.1');
  const [socket] = await once(server, 'connection');
  client.end('hello\n');
  const source = `
    const handle = new ae.Handle({ stream: ae.openFd(3) });
    console.log(handle.read(ae.line()).recv(), handle.stream.remoteAddress.port);`;
  const expected = `hello ${socket.remotePort}`;
  expect(await linesOf(source, { stdio: ['ignore', 'pipe', 'pipe', socket] })).toEqual([expected]);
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
