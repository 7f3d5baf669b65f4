import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { toNodeStream } from '@anyevent/backend-node/streams';
import { Handle, httpServer, rest } from '@anyevent/core';
import { open } from '@anyevent/core/fs';
import { httpRequest } from '@anyevent/http';
import { describe, expect } from 'vitest';
import { expectNoWatchers } from '../../../../../test/support/backends.js';
import { fill, readAll, readSome, readText } from '../../../../../test/support/streams.js';
import { failing, fileTest } from './kit.js';

const textOf = (path) => fs.readFileSync(path, 'utf8');

describe('close', () => {
  for (const [name, use] of Object.entries({
    write: (file) => file.write('lost'),
    ftruncate: (file) => file.truncate(),
    fsync: (file) => file.sync(),
  })) {
    fileTest(`fails with the error of an ignored ${name}, and closes the file`, async ({ at, calls, intercept }) => {
      const file = await open(at('file'), 'w');
      intercept(failing(name, 'ENOSPC'));
      const ignored = use(file);
      const error = await file.close().catch((thrown) => thrown);
      expect([error.code, calls]).toEqual(['ENOSPC', [name, 'close']]);
      await expect(ignored).rejects.toBe(error);
    });
  }

  fileTest('succeeds if the failed write was looked at, however late', async ({ at, intercept }) => {
    const file = await open(at('file'), 'w');
    intercept(failing('write', 'ENOSPC'));
    const failed = file.write('lost');
    await file.stat();
    await expect(failed).rejects.toMatchObject({ code: 'ENOSPC' });
    await file.close();
  });

  fileTest('gives the same Future each time, and is started by disposal', async ({ at, calls }) => {
    const file = await open(at('file'), 'w');
    file.write('last');
    file[Symbol.dispose]();
    await expect(file.stat()).rejects.toMatchObject({ code: 'EBADF' });
    expect(() => file.stream()).toThrow('the file is closed');
    expect(file.close()).toBe(file.close());
    await file.close();
    expect([textOf(at('file')), calls]).toEqual(['last', ['open', 'write', 'close']]);
  });
});

describe('sync', () => {
  fileTest('fails with the error of an ignored write, and so does close', async ({ at, intercept }) => {
    const file = await open(at('file'), 'w');
    intercept(failing('write', 'ENOSPC'));
    file.write('lost');
    const error = await file.sync().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'ENOSPC', message: expect.stringContaining('cannot write') });
    await expect(file.close()).rejects.toBe(error);
  });

  fileTest('succeeds if the failed write was looked at', async ({ at, intercept }) => {
    const file = await open(at('file'), 'w');
    intercept(failing('write', 'ENOSPC'));
    await expect(file.write('first try')).rejects.toMatchObject({ code: 'ENOSPC' });
    file.write('second try');
    await file.sync();
    await file.close();
    expect(textOf(at('file'))).toBe('second try');
  });

  fileTest("fails if the file's stream has lost bytes", async ({ at, intercept }) => {
    const file = await open(at('file'), 'w');
    const handle = new Handle({ stream: file.stream(), onError() {} });
    intercept(failing('write', 'ENOSPC'));
    handle.pushWrite('lost');
    await handle.drained();
    await expect(file.sync()).rejects.toMatchObject({ code: 'ENOSPC' });
    await expect(handle.close()).rejects.toMatchObject({ code: 'ENOSPC' });
  });
});

describe('a stream', () => {
  fileTest('reads only a little ahead', async ({ at, calls }) => {
    fs.writeFileSync(at('large'), Buffer.alloc(8_000_000));
    const file = await open(at('large'));
    const stream = file.stream();
    await readSome(stream);
    await expectNoWatchers();
    expect(calls).toEqual(['open', 'read', 'read']);
    stream.close();
    await file.close();
  });

  fileTest('accepts only a bounded amount, copies it, and writes it even after close', async ({ at }) => {
    const file = await open(at('file'), 'w');
    const stream = file.stream();
    const taken = fill(stream);
    expect(taken.length).toBeLessThan(600_000);
    stream.close();
    await file.close();
    expect(fs.readFileSync(at('file')).equals(taken)).toBe(true);
  });

  fileTest('writes from `start`, and lets the file be synced', async ({ at, calls }) => {
    const file = await open(at('file'), 'w');
    file.write('hello world');
    const handle = new Handle({ stream: file.stream({ start: 6 }) });
    handle.pushWrite('there');
    await handle.drained();
    await file.sync();
    await handle.close();
    expect([textOf(at('file')), calls]).toEqual(['hello there', ['open', 'write', 'write', 'fsync', 'close']]);
  });

  fileTest('writes nothing after a failed write', async ({ at, intercept }) => {
    const handle = new Handle({ stream: (await open(at('file'), 'w')).stream(), autocork: false });
    intercept(failing('write', 'ENOSPC'));
    handle.pushWrite('lost');
    handle.pushWrite('after the gap');
    await expect(handle.close()).rejects.toMatchObject({ code: 'ENOSPC' });
    await expectNoWatchers();
    expect(textOf(at('file'))).toBe('');
  });

  for (const [name, finish] of Object.entries({
    'a Handle': (stream) => {
      const handle = new Handle({ stream });
      handle.pushWrite('text');
      return handle.close();
    },
    'a Duplex': (stream) => pipeline(['text'], toNodeStream(stream)),
  })) {
    fileTest(`tells ${name} of an error that only closing the file reveals`, async ({ at, intercept }) => {
      const stream = (await open(at('file'), 'w')).stream();
      intercept(failing('close', 'EDQUOT'));
      await expect(finish(stream)).rejects.toMatchObject({ code: 'EDQUOT' });
    });
  }

  fileTest('names the path when it fails, or is used in the wrong direction', async ({ at, folder }) => {
    const failure = (code, path) => ({ code, message: expect.stringContaining(path) });
    const handle = new Handle({ stream: (await open(folder)).stream() });
    await expect(handle.read(rest())).rejects.toMatchObject(failure('EISDIR', folder));
    const writing = (await open(at('file'), 'w')).stream();
    await expect(readAll(writing)).rejects.toMatchObject(failure('EBADF', at('file')));
    const reading = (await open(at('file'), 'r+')).stream();
    expect(() => reading.write(Uint8Array.of(1))).toThrow(at('file'));
    writing.close();
    reading.close();
  });

  fileTest('is the only one of its file, and outlives the disposal of the FileHandle', async ({ at }) => {
    fs.writeFileSync(at('file'), 'content');
    const file = await open(at('file'));
    expect(() => file.stream({ start: 2, end: 1 })).toThrow(RangeError);
    const stream = file.stream();
    expect(() => file.stream()).toThrow('another stream owns the file');
    file[Symbol.dispose]();
    expect(await readText(stream)).toBe('content');
    stream.close();
    await expect(file.stat()).rejects.toMatchObject({ code: 'EBADF' });
  });

  fileTest('is closed by the server that sends it as a reply', async ({ at, calls }) => {
    fs.writeFileSync(at('page'), 'content');
    const server = await httpServer({}, async () => ({ body: (await open(at('page'))).stream({ end: 3 }) }));
    const response = await httpRequest(`http://127.0.0.1:${server.address.port}/`, { proxy: false });
    await server.close();
    await expectNoWatchers();
    expect([response.text(), calls]).toEqual(['cont', ['open', 'read', 'close']]);
  });
});
