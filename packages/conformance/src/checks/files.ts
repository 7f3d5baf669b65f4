// Whole files and paths. The checks compare with what node:fs sees.
import { all } from '@anyevent/core';
import * as files from '@anyevent/core/fs';
import { ensure, equal, equalBytes } from '../harness/assert.js';
import { testBytes } from '../harness/bytes.js';
import type { Check } from '../harness/check.js';
import { failsOn, failureOf, fileCheck } from '../harness/files.js';
import { builtin } from '../harness/host.js';

const textOf = (path: string): string => builtin('node:fs').readFileSync(path, 'utf8');
const modeOf = (path: string): number => builtin('node:fs').statSync(path).mode & 0o777;

export const fileChecks: Check[] = [
  fileCheck('bytes come back as they were at the call', [], function* (at) {
    for (const size of [1_200_000, 0, 1, 70_000]) {
      const bytes = testBytes(size + 2).subarray(1, -1);
      const expected = bytes.slice();
      const writing = files.writeFile(at('data'), bytes, { flush: true });
      bytes.fill(0);
      yield* writing;
      equalBytes(builtin('node:fs').readFileSync(at('data')), expected, 'the file');
      const read = yield* files.readFile(at('data'));
      equalBytes(read, expected, 'what was read');
      equal([String(read.buffer), read.buffer.byteLength], ['[object ArrayBuffer]', size], 'the memory of the result');
    }
  }),

  fileCheck('text is UTF-8, and only a leading byte-order mark is dropped', [], function* (at) {
    const url = builtin('node:url').pathToFileURL(at('50% é#.txt'));
    yield* files.writeFile(url, '\ufeffone\r\n');
    yield* files.appendFile(url, '\ufeff€😀');
    equal(yield* files.readFile(at('50% é#.txt'), 'utf8'), 'one\r\n\ufeff€😀', 'the text');
    yield* files.appendFile(url, Uint8Array.of(0xe2, 0x82));
    yield* failsOn(files.readFile(url, 'utf8'), 'EBADMSG', at('50% é#.txt'));
  }),

  fileCheck('a file over maxSize is ENOSPC, even if its size is unknown', [], function* (at) {
    yield* files.writeFile(at('ten'), '0123456789');
    equal((yield* files.readFile(at('ten'), { maxSize: 10 })).length, 10, 'the size');
    yield* failsOn(files.readFile(at('ten'), { maxSize: 9 }), 'ENOSPC', at('ten'));
    yield* failsOn(files.readFile('/dev/zero', { maxSize: 1_200_000 }), 'ENOSPC', '/dev/zero');
  }),

  fileCheck("an error has the system's code, and names the path", [], function* (at) {
    const [folder, file, missing] = [at('folder'), at('file'), at('missing')];
    yield* all([files.mkdir(folder), files.writeFile(file, 'kept')]);
    yield* failsOn(files.readFile(missing), 'ENOENT', missing);
    yield* failsOn(files.readFile(folder), 'EISDIR', folder);
    yield* failsOn(files.writeFile(folder, ''), 'EISDIR', folder);
    yield* failsOn(files.writeFile(file, '', { flag: 'wx' }), 'EEXIST', file);
    yield* failsOn(files.mkdir(folder), 'EEXIST', folder);
    yield* failsOn(files.readdir(file), 'ENOTDIR', file);
    yield* failsOn(files.readlink(file), 'EINVAL', file);
    yield* failsOn(files.rename(missing, file), 'ENOENT', missing);
    yield* failsOn(files.rm(folder), 'EISDIR', folder);
    yield* failsOn(files.rm(missing), 'ENOENT', missing);
    equal(textOf(file), 'kept', 'the file');
  }),

  fileCheck('folders and links are made, listed, moved and removed', [], function* (at) {
    equal(yield* files.mkdir(at('a/b'), { recursive: true, mode: 0o700 }), undefined, 'the result of mkdir');
    equal(modeOf(at('a/b')), 0o700, "the folder's mode");
    yield* files.writeFile(at('a/10'), 'text');
    yield* all([files.link(at('a/10'), at('a/9')), files.symlink('./b/../10', at('a/Link'))]);
    yield* files.rename(at('a'), at('moved'));
    equal(yield* files.readdir(at('moved')), ['10', '9', 'Link', 'b'], 'the names');
    equal(yield* files.readlink(at('moved/Link')), './b/../10', "the link's target");
    equal([textOf(at('moved/9')), textOf(at('moved/Link'))], ['text', 'text'], 'the content through the links');
    yield* all([files.rm(at('moved'), { recursive: true }), files.rm(at('missing'), { force: true })]);
    equal(yield* files.readdir(at('.')), [], 'what is left');
  }),

  fileCheck('metadata is read and changed', [], function* (at) {
    yield* all([files.writeFile(at('file'), 'four', { mode: 0o600 }), files.symlink('file', at('link'))]);
    equal(modeOf(at('file')), 0o600, 'the first mode');
    const { uid, gid } = builtin('node:fs').statSync(at('file'));
    yield* files.chmod(at('file'), 0o640);
    yield* files.chown(at('file'), uid, gid);
    yield* files.utimes(at('file'), new Date(1_000_000_000_500), new Date(1_200_000_000_250));
    const expected = { size: 4, mode: 0o100640, uid, gid, atimeMs: 1_000_000_000_500, mtimeMs: 1_200_000_000_250 };
    equal({ ...(yield* files.stat(at('link'))) }, expected, 'the metadata');
    const stats = yield* all([files.stat(at('link')), files.stat(at('.')), files.lstat(at('link'))]);
    const types = stats.map((each) => [each.isFile(), each.isDirectory(), each.isSymbolicLink()].map(Number).join(''));
    equal(types, ['100', '010', '001'], 'the types');
  }),

  fileCheck('paths are not normalised', [], function* (at) {
    yield* files.mkdir(at('real/inner'), { recursive: true });
    yield* all([files.symlink('real/inner', at('link')), files.writeFile(at('real/file'), 'beside the target')]);
    equal(yield* files.readFile(at('link/../file'), 'utf8'), 'beside the target', 'the file');
    yield* failsOn(files.readFile(at('real/file/')), 'ENOTDIR', at('real/file/'));
    yield* failsOn(files.stat(''), 'ENOENT', "''");
  }),

  fileCheck('an atomic write replaces the file, keeps its mode, and follows links', [], function* (at) {
    const name = 'n'.repeat(255);
    yield* all([files.mkdir(at('store')), files.symlink(`store/${name}`, at('link'))]);
    yield* files.writeFile(at('link'), 'old', { atomic: true, mode: 0o600 });
    equal(modeOf(at('link')), 0o600, 'the mode of the new file');
    yield* files.chmod(at('link'), 0o666);
    const earlierReader = yield* files.open(at('link'));
    yield* files.writeFile(at('link'), 'newer', { atomic: true, mode: 0o600 });
    equal((yield* earlierReader.stat()).size, 3, 'the size that an earlier reader sees');
    yield* earlierReader.close();
    equal([textOf(at(`store/${name}`)), modeOf(at('link'))], ['newer', 0o666], 'the content and the mode');
    equal(yield* all([files.readdir(at('.')), files.readdir(at('store'))]), [['link', 'store'], [name]], 'the names');
  }),

  fileCheck('a cancelled atomic write leaves the old content and no temporary file', [], function* (at) {
    yield* files.writeFile(at('state'), 'old');
    const writing = files.writeFile(at('state'), 'new', { atomic: true });
    const reason = new Error('enough');
    writing.cancel(reason);
    ensure((yield* failureOf(writing)) === reason, "the write must fail with the cancellation's reason");
    equal([builtin('node:fs').readdirSync(at('.')), textOf(at('state'))], [['state'], 'old'], 'the folder');
  }),
].flat();
