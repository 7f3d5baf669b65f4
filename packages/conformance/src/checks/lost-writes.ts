// Every byte that a stream takes either leaves the process, or its loss reaches `onError` and `close()`.
import { type AnyEventError, type ByteStream, condvar, type Handle, line, openFd, sleep, spawn } from '@anyevent/core';
import { ensure, equal, fails, never } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { builtin } from '../harness/host.js';
import type { Trial } from '../harness/trial.js';
import { readAll, turns } from '../harness/waiting.js';
import { certificate } from '../peers/certificate.js';
import { footings, securePair } from '../peers/secure-pair.js';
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
 * Writes until some bytes stay inside the process: if it can be done, inside the stream and not in the Handle's queue.
 * Returns false if the other end takes everything.
 */
async function congest(handle: Handle): Promise<boolean> {
  for (let piece = 0; piece < MAX_PIECES; piece++) {
    handle.pushWrite(PIECE);
    handle.flush();
    const isStuck = (): boolean => isSending(handle) || handle.writeBuffered > 0;
    for (let waits = 0; isStuck(); waits++) {
      if (waits === 40) return true;
      await sleep(waits < 10 ? 0 : 5);
    }
  }
  return false;
}

/** The Handle is left alone after `lose`, so that only the stream can bring the news. */
async function expectLoss(handle: Handle, lose: () => unknown): Promise<void> {
  const reported = condvar<AnyEventError>();
  handle.onError = (error) => reported.send(error);
  await lose();
  const error = await reported;
  await turns();
  equal((await fails(() => handle.close(), [], 'close() after the loss')).code, error.code, "close()'s error");
}

/** A reader that goes away may take the waiting bytes first, as a WebSocket does while it closes. */
async function expectAnAccount(handle: Handle, reader: Disposable): Promise<void> {
  let reported: AnyEventError | undefined;
  handle.onError = (error) => {
    reported = error;
  };
  if (!(await congest(handle))) return;
  reader[Symbol.dispose]();
  while (!handle.destroyed && (isSending(handle) || handle.writeBuffered > 0)) await sleep(2);
  await sleep(20);
  ensure(reported || !isBroken(handle), 'the stream broke with bytes inside it, and onError did not run');
  if (reported) await fails(() => handle.close(), reported.code, 'close() after the loss');
}

function checksOf({ name, needs, open }: Transport): Check[] {
  const topic = `lost writes: on a ${name} stream`;
  return [
    check(`${topic}, bytes that die with the reader are reported`, needs, async (trial) => {
      const [stream, reader] = await open(trial);
      await expectAnAccount(trial.handle({ stream }), reader);
    }),

    check(`${topic}, close() after destroy() fails if bytes never left`, needs, async (trial) => {
      const handle = trial.handle({ stream: (await open(trial))[0] });
      if (!(await congest(handle))) return;
      handle.destroy();
      const succeeded = await handle.close().then(
        () => true,
        () => false,
      );
      // A kernel may still find room for them, so success is not wrong in itself.
      ensure(!(succeeded && (isSending(handle) || isBroken(handle))), 'close() succeeded, and bytes have not left');
    }),

    check(`${topic}, a reader that leaves after the last byte loses nothing`, needs, async (trial) => {
      const [stream, reader] = await open(trial);
      const handle = trial.handle({ stream, onError: never('onError ran, though every byte had been read') });
      handle.pushWrite(PIECE);
      await readAll(reader, PIECE.length);
      reader.close();
      await sleep(10);
      handle.destroy();
      await handle.close();
    }),
  ];
}

/** One small write, which a backend with a thread takes before it can know better. */
function refusesOneWrite(what: string, needs: Check['needs'], open: (trial: Trial) => Promise<ByteStream>): Check {
  return check(`lost writes: one small write to ${what} is reported`, needs, async (trial) => {
    const handle = trial.handle({ stream: await open(trial) });
    await expectLoss(handle, () => handle.pushWrite('lost'));
  });
}

/** The stdio of a child that has closed its input, and lives on. */
async function deafChild(trial: Trial): Promise<ByteStream> {
  const child = await spawn(['sh', '-c', 'exec <&-; echo closed >&2; exec sleep 60'], { stderr: 'pipe' });
  trial.defer(() => child.kill('SIGKILL'));
  await trial.handle({ stream: child.stderr as ByteStream }).read(line());
  return child.stdio;
}

export const lostWriteChecks: Check[] = [
  ...transports.flatMap(checksOf),

  ...footings.map(({ options: both }) =>
    check(
      `lost writes: under TLS${both.stoppable === false ? ' that is not stoppable' : ''}, bytes that die with the reader are reported`,
      ['tcp', 'tls'],
      async (trial) => {
        const streams = await tcpPair(trial);
        const { client, server, handshakes } = securePair(trial, await certificate('localhost'), { streams, both });
        await handshakes;
        ensure(await congest(client), 'TLS took any amount that nobody reads');
        await expectLoss(client, () => server.destroy());
      },
    ),
  ),

  check('lost writes: bytes that die with a child are reported', ['process'], async (trial) => {
    const child = await spawn(['sleep', '60']);
    trial.defer(() => child.kill('SIGKILL'));
    const handle = trial.handle({ stream: child.stdio });
    ensure(await congest(handle), 'a child took any amount that it does not read');
    await expectLoss(handle, () => child.kill('SIGKILL'));
  }),

  refusesOneWrite('a child that has closed its input', ['process'], deafChild),

  check('lost writes: a large write to a child that has closed its input is reported', ['process'], async (trial) => {
    const handle = trial.handle({ stream: await deafChild(trial) });
    await expectLoss(handle, () => handle.pushWrite(PIECE));
  }),

  refusesOneWrite('a read-only file', ['fd'], async (trial) => {
    const { writeFileSync, openSync } = builtin('node:fs');
    const path = trial.scratchPath('file');
    writeFileSync(path, '');
    return openFd(openSync(path, 'r'));
  }),

  refusesOneWrite('a pipe with no reader', ['fd', 'process'], async (trial) => {
    const [writing, reading] = await fifoEnds(trial);
    const stream = openFd(writing);
    builtin('node:fs').closeSync(reading);
    return stream;
  }),
];
