import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, fstatSync, openSync, readFileSync, readSync, writeFileSync, writeSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { openFd, sleep } from '@anyevent/core';
import { expect, test } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { listen } from '../../../test/support/peers.js';
import { program, scratchFolder, start } from '../../../test/support/program.js';
import { fill, readAll, readSome, readText, writeAll } from '../../../test/support/streams.js';

const withCode = (code) => expect.objectContaining({ code });
const isOpen = (fd, stats) => {
  try {
    return fstatSync(fd).ino === stats.ino;
  } catch {
    return false;
  }
};

/** The descriptors of a pipe's reading and writing ends. */
function pipe() {
  const path = join(scratchFolder(), 'fifo');
  execFileSync('mkfifo', [path]);
  return [openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), openSync(path, 'w')];
}

testOnNode('a pipe carries bulk data, and shutdown gives its reader the end', async () => {
  const [reader, writer] = pipe().map((fd) => openFd(fd));
  const data = randomBytes(2 << 20);
  const [received] = await Promise.all([readAll(reader), writeAll(writer, data).then(() => writer.shutdown())]);
  expect(received.equals(data)).toBe(true);
  reader.close();
  writer.close();
});

testOnNode('a full pipe still delivers after close', async () => {
  const [reader, writer] = pipe().map((fd) => openFd(fd));
  const taken = fill(writer);
  writer.close();
  expect((await readAll(reader)).equals(taken)).toBe(true);
  reader.close();
});

testOnNode('a stream that nobody has read takes no input', async () => {
  const [reading, writing] = pipe();
  writeSync(writing, 'untouched');
  using _stream = openFd(reading);
  await sleep(30);
  expect(readSync(reading, Buffer.alloc(20))).toBe(9);
  closeSync(writing);
});

testOnNode('a pipe without a reader is EPIPE', async () => {
  const [reading, writing] = pipe();
  using stream = openFd(writing);
  closeSync(reading);
  expect(() => stream.write(new Uint8Array(1))).toThrow(withCode('EPIPE'));
});

testOnNode('using a descriptor the wrong way is EBADF, and the right way still works', async () => {
  const path = join(scratchFolder(), 'file');
  const writing = openSync(path, 'w');
  for (const fds of [pipe(), [openSync(path, 'r'), writing]]) {
    const stats = fstatSync(fds[0]);
    const [reader, writer] = fds.map((fd) => openFd(fd));
    await expect(readSome(writer)).rejects.toThrow(`descriptor ${fds[1]} is not open for reading`);
    await expect(writeAll(reader, 'x')).rejects.toEqual(withCode('EBADF'));
    await writeAll(writer, 'fine');
    expect(Buffer.from(await readSome(reader)).toString()).toBe('fine');
    writer.close();
    reader.close();
    expect(fds.map((fd) => isOpen(fd, stats))).toEqual([false, false]);
  }
});

testOnNode('a regular file is read from its position, and written in order', async () => {
  const [source, copy] = ['source', 'copy'].map((name) => join(scratchFolder(), name));
  const data = randomBytes(300_001);
  writeFileSync(source, data);
  const fd = openSync(source, 'r');
  readSync(fd, Buffer.alloc(1));
  using input = openFd(fd);
  using output = openFd(openSync(copy, 'w'));
  await writeAll(output, await readAll(input));
  expect(readFileSync(copy).equals(data.subarray(1))).toBe(true);
});

testOnNode('devices are read and written', async () => {
  using nothing = openFd(openSync('/dev/null', 'r+'));
  expect([nothing.write(new Uint8Array(5)), await readText(nothing)]).toEqual([5, '']);
  using zeros = openFd(openSync('/dev/zero', 'r'));
  expect((await readSome(zeros)).subarray(0, 2)).toEqual(new Uint8Array(2));
});

testOnNode('a device that is being read is closed once the read is back', async () => {
  const fd = openSync('/dev/zero', 'r');
  const stats = fstatSync(fd);
  const zeros = openFd(fd);
  await expect(writeAll(zeros, Buffer.alloc(100_000))).rejects.toThrow('not open for writing');
  zeros.read();
  zeros.close();
  expect(isOpen(fd, stats)).toBe(true);
  await expect.poll(() => isOpen(fd, stats), { timeout: 30_000 }).toBe(false);
});

testOnNode('a closed descriptor and a directory are refused at the call', () => {
  expect(() => openFd(987_654)).toThrow('descriptor 987654 is not open');
  const fd = openSync(scratchFolder(), 'r');
  expect(() => openFd(fd)).toThrow(withCode('EISDIR'));
  closeSync(fd);
});

const ECHO = `
  const echo = (input, output) => new Promise((done) => ae.io(input, 'r', (watcher) => {
    const bytes = input.read();
    if (bytes === 'again') return;
    if (bytes !== 'eof') return output.write(Buffer.from(Buffer.from(bytes).toString().toUpperCase()));
    output.shutdown();
    input.close();
    output.close();
    done();
  }));`;

test('an inherited socket goes both ways, and knows its peer', async () => {
  const server = net.createServer({ pauseOnConnect: true });
  const client = net.connect(await listen(server), '127.0.0.1');
  const [socket] = await once(server, 'connection');
  const source = `${ECHO} const stream = ae.openFd(3); console.log(stream.remoteAddress.host); await echo(stream, stream);`;
  const { done } = program(source, { stdio: ['ignore', 'pipe', 'pipe', socket] });
  expect((await client.end('socket').toArray()).join('')).toBe('SOCKET');
  expect(await done).toMatchObject({ code: 0, stdout: '127.0.0.1\n' });
});

test('0 and 1 open while process.stdin and process.stdout are in use, and outlive their streams', async () => {
  const { child, done } = program(`${ECHO}
    process.stdin.on('data', () => {});
    console.log('before');
    await echo(ae.openFd(0), ae.openFd(1));
    ae.openFd(1).write(Buffer.from('again\\n'));
    console.log('after', (await import('node:fs')).fstatSync(0).isSocket());`);
  child.stdin.end('text\n');
  expect(await done).toMatchObject({ code: 0, stdout: 'before\nTEXT\nagain\nafter true\n', stderr: '' });
});

test('0 and 1 work in a worker thread', async () => {
  const inner = `const ae = require('@anyevent/core'); ${ECHO} echo(ae.openFd(0), ae.openFd(1));`;
  const { child, done } = program(`
    console.log('before');
    new (await import('node:worker_threads')).Worker(${JSON.stringify(inner)}, { eval: true, execArgv: [] });`);
  child.stdin.end('text\n');
  expect(await done).toMatchObject({ code: 0, stdout: 'before\nTEXT\n', stderr: '' });
});

const READ_ONCE = `
  const input = ae.openFd(0);
  await new Promise((done) => ae.io(input, 'r', (watcher) => { input.read(); watcher.stop(); done(); }));`;

test.each(['', 'input.close();'])('an open stdin that nobody watches lets the process end: %j', async (ending) => {
  const { child, done } = program(READ_ONCE + ending);
  child.stdin.write('more may come');
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

test('process.stdin works as usual afterwards', async () => {
  const { child, printed, done } = program(`${READ_ONCE}
    input.close();
    process.stdin.on('data', (bytes) => console.log(String(bytes)));
    console.log('yours');`);
  child.stdin.write('first');
  await printed(/yours/);
  child.stdin.end('second');
  expect(await done).toMatchObject({ code: 0, stdout: 'yours\nsecond\n' });
});

test('a reader of stdout that goes away is EPIPE, and not a crash', async () => {
  const { child, done } = program(`
    const output = ae.openFd(1);
    ae.io(output, 'w', () => {
      try { output.write(new Uint8Array(65536)); } catch (error) { output.close(); console.error(error.code); }
    });`);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await done).toMatchObject({ code: 0, stderr: expect.stringMatching(/^(EPIPE|ECONNRESET)\n$/) });
});

// util-linux's `script` supplies the terminal.
test.runIf(process.platform === 'linux').each(['0', "fs.openSync('/dev/tty', 'r+')"])(
  'a terminal goes both ways: %s',
  async (descriptor) => {
    const source = `import fs from 'node:fs'; import * as ae from '@anyevent/core'; ${ECHO}
      const fd = ${descriptor};
      const terminal = ae.openFd(fd);
      console.log('ready');
      await echo(terminal, terminal);
      console.log('open', fs.existsSync('/proc/self/fd/' + fd));`;
    const env = { ANYEVENT_BACKEND: 'node', NODE: process.execPath, SOURCE: source, SHELL: '/bin/sh', NO_COLOR: '1' };
    const command = '"$NODE" --input-type=module --eval "$SOURCE"';
    const { child, printed, done } = start('script', ['-qec', command, '/dev/null'], { env });
    await printed(/ready/);
    child.stdin.write('typed\n');
    await printed(/TYPED/);
    child.stdin.write('\x04');
    expect(await done).toMatchObject({ code: 0, stdout: expect.stringContaining(`open ${descriptor === '0'}`) });
  },
);
