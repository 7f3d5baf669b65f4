import { randomBytes } from 'node:crypto';
import { createWriteStream, openSync } from 'node:fs';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { createGzip } from 'node:zlib';
import { fromNodeStream } from '@anyevent/backend-node/streams';
import { AnyEventError, all, condvar, currentBackend, Handle, line, socketPair } from '@anyevent/core';
import { Stream } from '@anyevent/core/backend';
import { describe, expect, test as plainTest } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { scratchFolder, start } from '../../../../../test/support/program.ts';
import { open, turns, warnings } from './kit.ts';

/** A stream as the first release's contract describes it: it keeps its own `sending`. The test decides each write's fate. */
class HeldStream extends Stream {
  held = false;
  kind = 'pipe';
  get sending() {
    return this.held;
  }
  get hasRoom() {
    return !this.held;
  }
  send(bytes) {
    this.held = true;
    return bytes.length;
  }
  sendEnd() {}
  release() {}
  deliver() {
    this.held = false;
    this.changed();
  }
  lose() {
    this.held = false;
    this.failWrites(new AnyEventError('EIO', 'lost'));
  }
}

function holding(options = {}) {
  const stream = new HeldStream(currentBackend().loop);
  const errors = [];
  const handle = new Handle({ stream, onError: (error) => errors.push(error.code), ...options });
  handle.pushWrite('x');
  handle.flush();
  return { stream, handle, errors };
}

describe('bytes that a stream took', () => {
  test('are reported as lost with no further call, and again by any later close()', async () => {
    const { stream, handle, errors } = holding();
    stream.lose();
    await handle.closed;
    await turns();
    expect(errors).toEqual(['EIO']);
    await expect(handle.close()).rejects.toBe(handle.error);
  });

  test('are not lost to an error that comes after they have left', async () => {
    const { stream, handle, errors } = holding();
    stream.deliver();
    stream.lose();
    await turns();
    await handle.close();
    expect(errors).toEqual([]);
  });

  test('fail a close() that comes between the loss and its report', async () => {
    const { stream, handle, errors } = holding();
    stream.lose();
    await expect(handle.close()).rejects.toMatchObject({ code: 'EIO' });
    expect(errors).toEqual([]);
  });

  test('let the answers that came before the loss be read, one await at a time', async () => {
    const { stream, handle, errors } = holding();
    stream.receive(Buffer.from('one\ntwo\n'));
    stream.lose();
    expect([await handle.read(line()), await handle.read(line())]).toEqual(['one', 'two']);
    await expect(handle.read(line())).rejects.toMatchObject({ code: 'EIO' });
    expect(errors).toEqual(['EIO']);
  });

  test('reach onError from a handle that has closed itself, unless the user has closed it too', async () => {
    const [left, closed] = [holding(), holding()];
    for (const { handle, stream } of [left, closed]) {
      handle.readEach(line(), () => {});
      stream.receiveEnd();
    }
    await turns();
    const closing = closed.handle.close();
    for (const { stream } of [left, closed]) stream.lose();
    await expect(closing).rejects.toMatchObject({ code: 'EIO' });
    await turns();
    expect([left.errors, closed.errors]).toEqual([['EIO'], []]);
  });

  test('are logged as lost if there is no onError', async () => {
    const logged = warnings();
    const { stream, handle } = holding({ onError: undefined });
    stream.lose();
    await handle.closed;
    expect(logged).toEqual([expect.stringMatching(/failed, and has no onError: EIO/)]);
  });

  test('decide a close() after destroy(), which waits for their fate, but not for ever', async () => {
    const [sent, lost, stuck] = [holding(), holding(), holding()];
    const results = [sent, lost, stuck].map(({ handle }) => {
      handle.destroy();
      expect(handle.closed.ready).toBe(true);
      return handle.close().catch((error) => error.code);
    });
    sent.stream.deliver();
    lost.stream.lose();
    expect(await Promise.all(results)).toEqual([undefined, 'EIO', 'ECANCELED']);
  });
});

plainTest.for(['node', 'pure'])('on %s, a file that may not grow fails close()', async (backend) => {
  const source = `import * as ae from '@anyevent/core';
    const handle = new ae.Handle({ stream: ae.openFd(0), onError() {} });
    handle.pushWrite(new Uint8Array(20_000));
    await ae.sleep(100);
    console.log(await handle.close().catch((error) => error.code));`;
  const args = ['-c', 'ulimit -f 4; exec "$@"', 'sh', process.execPath, '--input-type=module', '--eval', source];
  const stdin = openSync(join(scratchFolder(), 'limited'), 'w');
  expect((await start('sh', args, { stdin, env: { ANYEVENT_BACKEND: backend } }).done).stdout).toBe('EFBIG\n');
});

test('a write after pushShutdown is a lost write', async () => {
  const { handle } = open({ onError() {} });
  handle.pushShutdown();
  handle.pushWrite('late');
  await expect(handle.close()).rejects.toMatchObject({ code: 'EPIPE' });
});

test('a close_notify that cannot be sent loses none of the bytes before it', async () => {
  const { key, cert } = certificate();
  const [writer, reader] = socketPair().map((stream) => new Handle({ stream }));
  await all([writer.startTls('connect', { verify: false }), reader.startTls('accept', { key, cert })]);
  reader.pushRead(line(), () => reader.destroy());
  writer.pushWrite('hi\n');
  writer.pushShutdown();
  await reader.closed;
  await turns(10);
  await writer.close();
  expect(writer.error).toBeUndefined();
});

describe('a Duplex that answers a write before it has passed it on', () => {
  const overDuplex = (duplex, onError = () => {}) => new Handle({ stream: fromNodeStream(duplex), onError });

  test('loses it if it fails afterwards', async () => {
    const reported = condvar();
    const handle = overDuplex(Duplex.from({ writable: createWriteStream('/dev/full') }), (error) =>
      reported.send(error),
    );
    handle.pushWrite('x');
    expect((await reported).code).toBe('ENOSPC');
    await expect(handle.close()).rejects.toMatchObject({ code: 'ENOSPC' });
  });

  test('loses it if its end fails', async () => {
    const final = (done) => setImmediate(done, new Error('the last block was refused'));
    const handle = overDuplex(new Duplex({ read() {}, write: (_chunk, _encoding, done) => done(), final }));
    handle.pushWrite('x');
    await expect(handle.close()).rejects.toThrow('the last block was refused');
  });

  test('closes well if it is a compressor whose output nobody reads', async () => {
    const handle = overDuplex(createGzip({ chunkSize: 64, highWaterMark: 64 }));
    handle.pushWrite(randomBytes(8000));
    await handle.close();
    expect(handle.error).toBeUndefined();
  });
});
