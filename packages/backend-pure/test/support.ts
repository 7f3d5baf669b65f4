import { pureBackend } from '@anyevent/backend-pure';
import { condvar, io, tcpConnect, tcpServer } from '@anyevent/core';
import { expect } from 'vitest';
import { testOn } from '../../../test/support/backends.js';
import { program } from '../../../test/support/program.js';

export const testOnPure = testOn(pureBackend);

export const pureProgram = (source, options = {}) => program(source, { backend: 'pure', ...options });

/** Runs a program on the pure backend, which must end well and quietly, and gives the lines that it printed. */
export async function linesOf(source, options = {}) {
  const { code, stdout, stderr } = await pureProgram(source, options).done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout.trimEnd().split('\n');
}

/** A Future that is ready when the stream is. */
export function ready(stream, poll) {
  const done = condvar();
  io(stream, poll, (watcher) => {
    watcher.stop();
    done.send();
  });
  return done;
}

/** Blocks for the next chunk, or 'eof'. */
export function readChunk(stream) {
  ready(stream, 'r').recv();
  return stream.read();
}

/** Blocks until the end of the stream, and gives its chunks. */
export function readToEnd(stream) {
  const chunks = [];
  for (let chunk = readChunk(stream); chunk !== 'eof'; chunk = readChunk(stream)) chunks.push(chunk);
  return chunks;
}

/** The two ends of a loopback connection, got by blocking. */
export function blockingPair() {
  const accepted = condvar();
  const server = tcpServer({}, (stream) => accepted.send(stream)).recv();
  const ends = [tcpConnect(server.address).recv(), accepted.recv()];
  server.stop();
  return ends;
}

/** Code that fills the heap in small steps. A growing array can overshoot the limit, and V8 then aborts the process. */
export const FILL_HEAP = 'for (let list; ; ) list = { next: list };';
