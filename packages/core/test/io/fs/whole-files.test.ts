// The conformance suite has the rules that depend on a backend. These tests inject faults, and check arguments.
import fs from 'node:fs';
import { nodeBackend } from '@anyevent/backend-node';
import { activeWatchers, coroutine, sleep, withBackend } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import * as files from '@anyevent/core/fs';
import { describe, expect, test, vi } from 'vitest';
import { captureLog } from '../../../../../test/support/log.js';
import { program, scratchFolder } from '../../../../../test/support/program.js';
import { failing, fileTest } from './kit.js';

const reason = new Error('enough');
const textOf = (path) => fs.readFileSync(path, 'utf8');
const LARGE = 'x'.repeat(2_000_000);

describe('an atomic write', () => {
  const STEPS = ['lstat', 'open', 'open', 'write', 'fstat', 'fchmod', 'fsync', 'close', 'rename', 'fsync', 'close'];
  const RENAME = STEPS.indexOf('rename');

  fileTest('syncs the file before the rename, and the folder after it', async ({ at, calls }) => {
    fs.writeFileSync(at('state'), 'old');
    await files.writeFile(at('state'), 'new', { atomic: true });
    expect(calls).toEqual(STEPS);
  });

  fileTest('leaves only the old file, whichever call up to the rename fails', async (kit) => {
    const { at, folder, calls, intercept } = kit;
    fs.writeFileSync(at('state'), 'old');
    for (let step = 0; step <= RENAME; step++) {
      intercept(() => {
        if (calls.length === step + 1) throw Object.assign(new Error('injected'), { code: 'ENOSPC' });
      });
      const error = { code: 'ENOSPC', message: `cannot write '${at('state')}': injected` };
      await expect(files.writeFile(at('state'), 'new', { atomic: true })).rejects.toMatchObject(error);
      expect([fs.readdirSync(folder), textOf(at('state'))]).toEqual([['state'], 'old']);
    }
  });

  fileTest('is cancelled at any call before the rename, and not from then on', async (kit) => {
    const { at, folder, calls, intercept } = kit;
    for (let step = 0; step < STEPS.length; step++) {
      fs.writeFileSync(at('state'), 'old');
      const controller = new AbortController();
      intercept(() => void (calls.length === step + 1 && controller.abort(reason)));
      const writing = files.writeFile(at('state'), 'new', { atomic: true, signal: controller.signal });
      const outcome = [await writing.catch((error) => error), textOf(at('state')), fs.readdirSync(folder)];
      expect(outcome).toEqual(step < RENAME ? [reason, 'old', ['state']] : [undefined, 'new', ['state']]);
    }
  });

  fileTest('reports a failed sync of the folder, unless the system has no such thing', async ({ at, intercept }) => {
    intercept(failing('fsync', 'EIO', 2));
    await expect(files.writeFile(at('state'), 'one', { atomic: true })).rejects.toThrow('new content is in place');
    intercept(failing('fsync', 'EINVAL', 2));
    await files.writeFile(at('state'), 'two', { atomic: true });
    expect(textOf(at('state'))).toBe('two');
  });

  fileTest('tries another temporary name if one is taken', async ({ at, intercept }) => {
    intercept(failing('open', 'EEXIST', 2));
    await files.writeFile(at('state'), 'new', { atomic: true });
    expect(textOf(at('state'))).toBe('new');
  });

  fileTest('refuses a folder, a loop of links, a pipe and the empty path', async ({ at, folder }) => {
    fs.symlinkSync('loop', at('loop'));
    process.getBuiltinModule('node:child_process').execFileSync('mkfifo', [at('pipe')]);
    const write = (path) => files.writeFile(path, '', { atomic: true }).catch((error) => error.code);
    const codes = await Promise.all([folder, at('loop'), at('pipe'), '', at('new/')].map(write));
    expect(codes).toEqual(['EISDIR', 'ELOOP', 'EINVAL', 'ENOENT', 'ENOENT']);
    expect(fs.readdirSync(folder).sort()).toEqual(['loop', 'pipe']);
  });

  fileTest('keeps the owner and the set-user-ID bit', async ({ at }) => {
    fs.writeFileSync(at('tool'), 'old');
    if (process.getuid() === 0) fs.chownSync(at('tool'), 1234, 5678);
    fs.chmodSync(at('tool'), 0o4750);
    const { uid, gid, mode } = fs.statSync(at('tool'));
    await files.writeFile(at('tool'), 'new', { atomic: true });
    expect(fs.statSync(at('tool'))).toMatchObject({ uid, gid, mode, size: 3 });
  });
});

describe('a plain write', () => {
  fileTest('continues after short writes, as a read does after short reads', async ({ at, intercept }) => {
    intercept(({ name, args: [fd, data, position] }) => {
      if (name === 'write') return { name, args: [fd, data.subarray(0, 3), position] };
      return name === 'read' ? { name, args: [fd, Math.min(data, 3), position] } : undefined;
    });
    await files.writeFile(at('file'), 'more than three bytes');
    expect(await files.readFile(at('file'), 'utf8')).toBe('more than three bytes');
  });

  fileTest('fails if syncing or closing does', async ({ at, intercept }) => {
    for (const name of ['fsync', 'close']) {
      intercept(failing(name, 'EDQUOT'));
      await expect(files.appendFile(at('file'), 'x', { flush: true })).rejects.toMatchObject({ code: 'EDQUOT' });
    }
  });

  fileTest('stops between chunks, and settles after closing the file', async ({ at, calls }) => {
    const writing = files.writeFile(at('large'), LARGE);
    writing.cancel(reason);
    await expect(writing).rejects.toBe(reason);
    expect(calls).toEqual(['open', 'write', 'close']);
  });

  fileTest('of one chunk is completed in spite of a cancellation', async ({ at }) => {
    const writing = files.writeFile(at('small'), 'whole');
    writing.cancel(reason);
    await writing;
    expect(textOf(at('small'))).toBe('whole');
  });

  fileTest('does not start if its signal has been aborted', async ({ at, calls }) => {
    await expect(files.writeFile(at('file'), '', { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    expect(calls).toEqual([]);
  });
});

fileTest('a file over maxSize is refused without reading it', async ({ at, calls }) => {
  fs.writeFileSync(at('sparse'), '');
  fs.truncateSync(at('sparse'), 256 * 2 ** 20 + 1);
  await expect(files.readFile(at('sparse'))).rejects.toThrow('larger than maxSize, which is 268435456 bytes');
  expect(calls).toEqual(['open', 'fstat', 'close']);
});

test.runIf(fs.existsSync('/sys/class/net/lo/mtu'))('maxSize applies to the content of a file in /sys', async () => {
  const path = '/sys/class/net/lo/mtu';
  const read = (maxSize) => withBackend(nodeBackend(), () => files.readFile(path, { encoding: 'utf8', maxSize }));
  expect(await read(100)).toBe(fs.readFileSync(path, 'utf8'));
  await expect(read(1)).rejects.toMatchObject({ code: 'ENOSPC' });
});

fileTest('UTF-16 text is refused, and the message says what it is', async ({ at }) => {
  fs.writeFileSync(at('wide'), '\ufefftext', 'utf16le');
  await expect(files.readFile(at('wide'), 'utf8')).rejects.toThrow('starts with a UTF-16 byte-order mark');
});

fileTest('a cancelled coroutine that waits only for files is ended after 1,000 more waits', async ({ folder }) => {
  const log = captureLog();
  let waits = 0;
  const task = coroutine(function* () {
    for (; waits < 5000; waits++) yield* files.stat(folder);
  });
  task.cancel();
  await expect(task).rejects.toMatchObject({ code: 'ECANCELED' });
  expect([waits, log]).toEqual([1001, [expect.stringContaining('went on for 1000 more waits')]]);
});

fileTest('a cancelled coroutine can clean up its files', async ({ at, folder }) => {
  const task = coroutine(function* () {
    const file = yield* files.open(at('temporary'), 'w');
    try {
      yield* sleep(60_000);
    } finally {
      yield* file.close();
      yield* files.rm(at('temporary'));
    }
  });
  expect(activeWatchers()).toMatchObject([{ kind: 'file', description: `waiting to open '${at('temporary')}'` }]);
  task.cancel(reason);
  await expect(task).rejects.toBe(reason);
  expect(fs.readdirSync(folder)).toEqual([]);
});

fileTest('an invalid argument throws before anything is done', ({ at, calls }) => {
  const path = at('file');
  for (const call of [
    () => files.stat(3),
    () => files.stat('a\0b'),
    () => files.stat(new URL('http://localhost/')),
    () => files.stat(new URL('file:///a%00b')),
    () => files.stat(new URL('file:///a%2Fb')),
    () => files.rename(path, undefined),
    () => files.symlink(new URL('file:///a%2Fb'), path),
    () => files.open(path, 'rw'),
    () => files.readFile(path, 'latin1'),
    () => files.writeFile(path, 1),
    () => files.writeFile(path, '', { encoding: 'latin1' }),
    () => files.writeFile(path, '', { atomic: true, flag: 'wx' }),
    () => files.utimes(path, 1, 1),
    () => files.chmod(path, '644'),
  ]) {
    expect(call, String(call)).toThrow(TypeError);
  }
  expect(() => files.readFile(path, { maxSize: -1 })).toThrow(RangeError);
  expect(() => files.utimes(path, new Date(Number.NaN), new Date())).toThrow(RangeError);
  expect(calls).toEqual([]);
});

test('a backend may reply before its hook returns, any number of times', async () => {
  let left = 100_000;
  const results = { open: () => 1, fstat: () => ({ mode: 0 }), read: () => new Uint8Array(left-- > 0 ? 1 : 0) };
  const file = { resolve: (path) => path, call: ({ name }, reply) => reply.resolve(results[name]?.()) };
  const bytes = await withBackend(defineBackend('instant', nodeBackend().loop, { file }), () => files.readFile('any'));
  expect(bytes.length).toBe(100_000);
});

test('an atomic write that outlives its scope removes its temporary file', async () => {
  const folder = scratchFolder();
  const { loop, hooks } = nodeBackend();
  const calls = [];
  const call = (request, reply) => calls.push(request.name) && hooks.file.call(request, reply);
  const backend = defineBackend('logged', loop, { file: { ...hooks.file, call } });
  await withBackend(backend, () => void files.writeFile(`${folder}/state`, LARGE, { atomic: true }));
  await vi.waitFor(() => expect(calls.slice(-2)).toEqual(['unlink', 'close']), 30_000);
  expect(fs.readdirSync(folder)).toEqual([]);
});

test.each(['node', 'pure'])('on %s, paths are resolved at the call, and work ends before exit', async (backend) => {
  const folder = scratchFolder();
  fs.mkdirSync(`${folder}/other`);
  const source = `
    import * as files from '@anyevent/core/fs';
    ae.currentBackend();
    process.chdir(${JSON.stringify(folder)});
    console.log(await files.rm('', { recursive: true }).catch((error) => error.code));
    (await files.open('never closed', 'w')).write('one');
    files.writeFile('atomic', 'two', { atomic: true });
    process.chdir('other');`;
  expect(await program(source, { backend }).done).toMatchObject({ code: 0, stdout: 'ENOENT\n', stderr: '' });
  expect([textOf(`${folder}/never closed`), textOf(`${folder}/atomic`)]).toEqual(['one', 'two']);
});

test("core's main entry point does not load the file functions", () => {
  const folder = new URL('../../../dist/node/', import.meta.url);
  const bundles = fs.readdirSync(folder).filter((name) => name.endsWith('.js'));
  const mentions = (text) => bundles.filter((name) => textOf(new URL(name, folder)).includes(text));
  expect([mentions('class FileTask').concat(mentions('FileTask = class')), mentions('./fs.js')]).toEqual([
    ['fs.js'],
    [],
  ]);
});
