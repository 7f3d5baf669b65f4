// Every byte that a stream takes either leaves the process, or its loss reaches `onError` and `close()`.
import { type AnyEventError, type ByteStream, condvar, type Handle, line, openFd, sleep, spawn } from '@anyevent/core';
import { ensure, equal, fails, never } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';
import { readAll, waitTurns } from '../harness/waiting.js';
import { certificate } from '../peers/certificate.js';
import { securePair, tlsModes } from '../peers/secure-pair.js';
import { fifoEnds, type Transport, tcpPair, transports } from '../peers/transports.js';

const PIECE = new Uint8Array(16 * 1024);
/** Far more than the buffers of a kernel and a backend hold together. */
const MAX_PIECES = 4096;

// These two members are part of the backend contract, and not of a ByteStream.
function isSending(handle: Handle): boolean {
  return (handle.stream as { sending?: boolean } | undefined)?.sending === true;
}

function isBroken(handle: Handle): boolean {
  return (handle.stream as { writeError?: unknown } | undefined)?.writeError !== undefined;
}

/**
 * Writes until some bytes stay inside the process: if possible, inside the stream and not in the Handle's queue.
 * Returns false if the other end takes everything.
 */
async function fillBuffers(handle: Handle): Promise<boolean> {
  for (let piece = 0; piece < MAX_PIECES; piece++) {
    handle.pushWrite(PIECE);
    handle.flush();
    const isStuck = (): boolean => isSending(handle) || handle.writeBuffered > 0;
    for (let waits = 0; isStuck(); waits++) {
      if (waits === 48) return true;
      // Most writes finish soon, so the first waits are short. Together, the waits last 150 ms.
      await sleep(waits < 10 ? 0 : waits < 20 ? 1 : 5);
    }
  }
  return false;
}

/** The Handle is not used after `causeLoss`, so only the stream can report the loss. */
async function expectLoss(handle: Handle, causeLoss: () => unknown): Promise<void> {
  const reported = condvar<AnyEventError>();
  handle.onError = (error) => reported.send(error);
  await causeLoss();
  const error = await reported;
  await waitTurns();
  equal((await fails(() => handle.close(), [], 'close() after the loss')).code, error.code, "close()'s error");
}

/** A closing reader may consume the pending bytes first, as a WebSocket does, and then nothing is lost. */
async function expectDeliveryOrError(handle: Handle, reader: Disposable): Promise<void> {
  let reported: AnyEventError | undefined;
  handle.onError = (error) => {
    reported = error;
  };
  if (!(await fillBuffers(handle))) return;
  reader[Symbol.dispose]();
  while (!handle.destroyed && (isSending(handle) || handle.writeBuffered > 0)) await sleep(2);
  await sleep(20);
  ensure(reported || !isBroken(handle), 'the stream broke with bytes inside it, and onError did not run');
  if (reported) await fails(() => handle.close(), reported.code, 'close() after the loss');
}

function checksOf({ name, needs, open }: Transport): Check[] {
  const topic = `lost writes: on a ${name} stream`;
  return [
    check(`${topic}, bytes that die with the reader are reported`, needs, async (ctx) => {
      const [stream, reader] = await open(ctx);
      await expectDeliveryOrError(ctx.handle({ stream }), reader);
    }),

    check(`${topic}, close() after destroy() fails if bytes never left`, needs, async (ctx) => {
      const handle = ctx.handle({ stream: (await open(ctx))[0] });
      if (!(await fillBuffers(handle))) return;
      handle.destroy();
      const succeeded = await handle.close().then(
        () => true,
        () => false,
      );
      // The kernel may still accept the bytes, so success alone is not an error.
      ensure(!(succeeded && (isSending(handle) || isBroken(handle))), 'close() succeeded, and bytes have not left');
    }),

    check(`${topic}, a reader that leaves after the last byte loses nothing`, needs, async (ctx) => {
      const [stream, reader] = await open(ctx);
      const handle = ctx.handle({ stream, onError: never('onError ran, though every byte had been read') });
      handle.pushWrite(PIECE);
      await readAll(reader, PIECE.length);
      reader.close();
      await sleep(10);
      handle.destroy();
      await handle.close();
    }),
  ];
}

/** Checks one small write, which a backend with a relay thread accepts before it knows that the write will fail. */
function refusesOneWrite(what: string, needs: Check['needs'], open: (ctx: CheckContext) => Promise<ByteStream>): Check {
  return check(`lost writes: one small write to ${what} is reported`, needs, async (ctx) => {
    const handle = ctx.handle({ stream: await open(ctx) });
    await expectLoss(handle, () => handle.pushWrite('lost'));
  });
}

/** Returns the stdio of a child that has closed its input but keeps running. */
async function childWithClosedInput(ctx: CheckContext): Promise<ByteStream> {
  const child = await spawn(['sh', '-c', 'exec <&-; echo closed >&2; exec sleep 60'], { stderr: 'pipe' });
  ctx.defer(() => child.kill('SIGKILL'));
  await ctx.handle({ stream: child.stderr as ByteStream }).read(line());
  return child.stdio;
}

export const lostWriteChecks: Check[] = [
  ...transports.flatMap(checksOf),

  ...tlsModes.map(({ options: both }) =>
    check(
      `lost writes: under TLS${both.stoppable === false ? ' that is not stoppable' : ''}, bytes that die with the reader are reported`,
      ['tcp', 'tls'],
      async (ctx) => {
        const streams = await tcpPair(ctx);
        const { client, server, handshakes } = securePair(ctx, await certificate('localhost'), { streams, both });
        await handshakes;
        ensure(await fillBuffers(client), 'TLS took any amount that nobody reads');
        await expectLoss(client, () => server.destroy());
      },
    ),
  ),

  check('lost writes: bytes that die with a child are reported', ['process'], async (ctx) => {
    const child = await spawn(['sleep', '60']);
    ctx.defer(() => child.kill('SIGKILL'));
    const handle = ctx.handle({ stream: child.stdio });
    ensure(await fillBuffers(handle), 'a child took any amount that it does not read');
    await expectLoss(handle, () => child.kill('SIGKILL'));
  }),

  refusesOneWrite('a child that has closed its input', ['process'], childWithClosedInput),

  check('lost writes: a large write to a child that has closed its input is reported', ['process'], async (ctx) => {
    const handle = ctx.handle({ stream: await childWithClosedInput(ctx) });
    await expectLoss(handle, () => handle.pushWrite(PIECE));
  }),

  refusesOneWrite('a read-only file', ['fd'], async (ctx) => {
    const { writeFileSync, openSync } = builtin('node:fs');
    const path = ctx.tempPath('file');
    writeFileSync(path, '');
    return openFd(openSync(path, 'r'));
  }),

  refusesOneWrite('a pipe with no reader', ['fd', 'process'], async (ctx) => {
    const [writing, reading] = await fifoEnds(ctx);
    const stream = openFd(writing);
    builtin('node:fs').closeSync(reading);
    return stream;
  }),
];
