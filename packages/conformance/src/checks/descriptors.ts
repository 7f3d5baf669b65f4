import { type ByteStream, openFd, sleep } from '@anyevent/core';
import { ensure, equalBytes, fails } from '../harness/assert.js';
import { testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';
import { readAll, writeAll } from '../harness/waiting.js';

/** Closes the stream, and waits until the descriptor is closed too, which a backend may do a little later. */
async function closeFully(ctx: CheckContext, stream: ByteStream, fd: number): Promise<void> {
  const { fstatSync } = builtin('node:fs');
  const { ino } = fstatSync(fd);
  const isOpen = (): boolean => {
    try {
      // The number may have been given to another file already.
      return fstatSync(fd).ino === ino;
    } catch {
      return false;
    }
  };
  stream.close();
  while (isOpen() && !ctx.isOverdue) await sleep(2);
  ensure(!isOpen(), 'closing the stream left its descriptor open');
}

export const descriptorChecks: Check[] = [
  check(
    'fd: a regular file is read from its offset to its end, and close closes the descriptor',
    ['fd'],
    async (ctx) => {
      const { openSync, readSync, writeFileSync } = builtin('node:fs');
      const path = ctx.tempPath('file');
      const content = testBytes(300_000);
      writeFileSync(path, content);
      const fd = openSync(path, 'r');
      readSync(fd, new Uint8Array(10), 0, 10, null);
      const stream = ctx.own(openFd(fd));
      equalBytes(await readAll(stream), content.subarray(10), 'what was read');
      await closeFully(ctx, stream, fd);
    },
  ),

  check('fd: a regular file gets all that was taken before close', ['fd'], async (ctx) => {
    const { openSync, readFileSync } = builtin('node:fs');
    const path = ctx.tempPath('file');
    const fd = openSync(path, 'w');
    const stream = ctx.own(openFd(fd));
    const content = testBytes(300_000);
    await writeAll(stream, content);
    await closeFully(ctx, stream, fd);
    equalBytes(readFileSync(path), content, 'the file');
  }),

  check('fd: a bad descriptor is EBADF', ['fd'], async (ctx) => {
    await fails(() => readAll(ctx.own(openFd(987_654))), 'EBADF', 'reading a descriptor that is not open');
  }),

  check("fd: a read error is the stream's error, and counts as ready", ['fd'], async (ctx) => {
    const stream = ctx.own(openFd(builtin('node:fs').openSync(ctx.tempPath('file'), 'w')));
    await fails(() => readAll(stream), 'EBADF', 'reading a descriptor that is open for writing');
  }),
];
