// One set of file operations runs on a volume and on a real folder. Results and errors must agree.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import fsp from 'node:fs/promises';
import http2 from 'node:http2';
import path from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { simulate } from '@anyevent/sim';
import { choices, inRealFolder, machine } from './support.js';

const { COPYFILE_EXCL, O_CREAT, O_DIRECTORY, O_EXCL, O_NOFOLLOW, O_RDONLY, O_TRUNC, O_WRONLY, X_OK } = fs.constants;

const FORMS = {
  sync: (call, ...args) => fs[`${call}Sync`](...args),
  callback: (call, ...args) => promisify(fs[call])(...args),
  promise: (call, ...args) => fsp[call](...args),
};

/** Reduces a result to what does not depend on the file system's own choices. */
function plain(value) {
  if (typeof value?.mtimeMs !== 'undefined')
    return [value.mode, value.uid, value.isDirectory() || [value.size, value.nlink]];
  if (value instanceof fs.Dirent)
    return `${value.parentPath} ${value.name} ${value.isDirectory()} ${value.isSymbolicLink()}`;
  if (Array.isArray(value)) return value.map(plain).sort();
  return Buffer.isBuffer(value) ? `bytes ${value.toString('hex')}` : value;
}

const wholeError = ({ name, message, code, errno, syscall, path, dest }) => ({
  name,
  message,
  code,
  errno,
  syscall,
  path,
  dest,
});
const codeOnly = ({ code }) => ({ code });

/**
 * In two calls, Node's own synchronous and asynchronous forms name different paths in an error. For a recursive `mkdir`
 * below a dangling link, one also says ENOENT and the other ENOTDIR.
 */
function describerFor([call, , options]) {
  if (call === 'mkdir' && options?.recursive) return ({ code }) => code.replace('ENOTDIR', 'ENOENT');
  return call === 'mkdtemp' ? codeOnly : wholeError;
}

async function outcome(start, describe = wholeError) {
  try {
    return plain(await start());
  } catch (error) {
    return describe(error);
  }
}

/** Returns everything under a folder, without following links. */
function snapshot(folder) {
  return fs.readdirSync(folder).map((name) => {
    const file = `${folder}/${name}`;
    const stats = fs.lstatSync(file);
    const read = stats.isDirectory() ? snapshot : stats.isFile() ? fs.readFileSync : fs.readlinkSync;
    return [name, plain(stats), read(file)];
  });
}

const agrees = (body) => () =>
  inRealFolder(async (root) => {
    const observe = async () => {
      const seen = [];
      await body(seen, root);
      return [...seen, snapshot(root)];
    };
    const simulated = await simulate({}, (sim) => machine(sim, 'db', [root])(observe));
    assert.deepEqual(fs.readdirSync(root), [], 'the volume has changed the real folder');
    const real = await observe();
    assert(real.length > 1);
    for (const [index, expected] of real.entries()) assert.deepEqual(simulated[index], expected);
  });

/** Runs each step in each form, in a folder of the form's own. */
const inEachForm = (stepsFor, describe = undefined) =>
  agrees(async (seen, root) => {
    for (const [form, run] of Object.entries(FORMS)) {
      fs.mkdirSync(`${root}/${form}`);
      for (const step of stepsFor((name) => `${root}/${form}/${name}`)) {
        seen.push([form, step, await outcome(() => run(...step), describe ?? describerFor(step))]);
      }
    }
  });

/** No path here has '..' in it, so that no link can lead out of the real folder. */
function randomSteps(seed, p) {
  const { below, pick } = choices(seed);
  const names = () => Array.from({ length: pick([1, 1, 1, 2, 2, 3]) }, () => pick(['a', 'b', 'c'])).join('/');
  const relative = () => names() + pick(['', '', '', '', '', '', '/', '/.']);
  const any = () => p(relative());
  const flags = [
    'w',
    'a',
    'wx',
    'r+',
    'ax',
    O_WRONLY | O_NOFOLLOW,
    O_WRONLY | O_CREAT | O_NOFOLLOW,
    O_WRONLY | O_TRUNC,
  ];
  const kinds = [
    () => ['mkdir', any()],
    () => ['mkdir', any(), { recursive: true }],
    () => ['writeFile', any(), 'x'.repeat(1 + below(5)), { flag: pick(flags) }],
    () => ['readFile', any(), { flag: pick(['r', 'a+', O_RDONLY | O_DIRECTORY, O_RDONLY | O_NOFOLLOW]) }],
    () => ['symlink', pick([any, relative])(), any()],
    () => [pick(['rename', 'rename', 'link']), any(), any()],
    () => ['copyFile', any(), any(), pick([0, COPYFILE_EXCL])],
    () => ['truncate', any(), below(8)],
    () => [pick(['unlink', 'rmdir']), any()],
    () => [pick(['unlink', 'rmdir']), p(names())],
    () => [pick(['stat', 'lstat', 'readlink', 'readdir', 'access']), any()],
  ];
  return Array.from({ length: 150 }, () => pick(kinds)());
}

export const cases = {
  'files, folders and links': inEachForm((p) => [
    ['mkdir', p('a/b'), { recursive: true }],
    ['mkdir', p('a/b'), { recursive: true }],
    ['mkdir', path.relative('.', p('m/n/')), { recursive: true, mode: 0o750 }],
    ['writeFile', p('f'), 'hello', { mode: 0o600 }],
    ['writeFile', p('hex'), '00ff', 'hex'],
    ['writeFile', p('view'), new Uint16Array([1, 2, 3]).subarray(1), { flush: true }],
    ['appendFile', path.relative('.', p('f')), Buffer.from(' wörld')],
    ['readFile', pathToFileURL(p('f')), 'utf8'],
    ['readFile', Buffer.from(p('f')), 'base64'],
    ['readFile', p('a'), 'utf8'],
    ['readFile', p('x'), 'utf8'],
    ['truncate', p('f'), 40_000],
    ['stat', p('f'), { bigint: true }],
    ['stat', p('x'), { throwIfNoEntry: false }],
    ['stat', p('f/x'), { throwIfNoEntry: false }],
    ['lstat', p('f/x'), { throwIfNoEntry: false }],
    ['symlink', '../f', p('a/near')],
    ['symlink', p('a/b'), p('far')],
    ['symlink', 'loop', p('loop')],
    ['symlink', '', p('empty')],
    ['symlink', 'x'.repeat(4096), p('long')],
    ['rename', new TextEncoder().encode(p('x')), new TextEncoder().encode(p('y'))],
    ['readFile', new URL('support.js', import.meta.url), { flag: O_RDONLY | O_EXCL }],
    ['realpath', p('a/near')],
    ['realpath', p('far'), 'buffer'],
    ['stat', p('far/../near')],
    ['stat', p('x/../f')],
    ['stat', p('loop')],
    ['rmdir', p('a/b/..')],
    ['rename', p('a'), p('far/inside')],
    ['rename', p('a/b'), p('a')],
    ['chmod', p('a/near'), 0o640],
    ['access', p('f'), X_OK],
    ['access', p('f'), 99],
    ['copyFile', p('f'), p('copy'), 99],
    ['copyFile', p('f'), p('a/near')],
    ['chown', p('f'), -1, -1],
    ['lchown', p('x'), -1, -1],
    ['utimes', p('x'), 1, 1],
    ['lutimes', p('loop'), 1, 1],
    ['statfs', p('x')],
    ['mkdtemp', p('x/prefix')],
    ['writeFile', p('é'.repeat(127)), ''],
    ['writeFile', p('é'.repeat(128)), ''],
    ['writeFile', p('a\0'), ''],
    ['readdir', p('.'), { withFileTypes: true }],
    ['readdir', p('a'), 'buffer'],
    ['readdir', p('f')],
    ['unlink', p('loop')],
    ['readdir', p('.'), { recursive: true }],
    ['readdir', p('.'), { recursive: true, withFileTypes: true }],
    ['readdir', p('x'), { recursive: true }],
  ]),

  // Node's C++ words these errors differently from version to version, so only their codes are compared.
  'copying and removing trees': inEachForm(
    (p) => [
      ['mkdir', p('a/b/c'), { recursive: true }],
      ['writeFile', p('a/b/f'), 'inner', { mode: 0o600 }],
      ['writeFile', p('f'), 'outer'],
      ['symlink', 'b/f', p('a/link')],
      ['cp', p('a'), p('new/copy'), { recursive: true }],
      ['cp', p('a'), p('verbatim'), { recursive: true, verbatimSymlinks: true }],
      ['cp', p('a'), p('filtered'), { recursive: true, filter: isNotC }],
      ['cp', Buffer.from(p('a/b')), Buffer.from(p('bytes')), { recursive: true }],
      ['cp', Buffer.from(p('f')), Buffer.from(p('g'))],
      ['cp', p('f'), p('a/b/f')],
      ['cp', p('a/b'), p('verbatim/b'), { recursive: true, preserveTimestamps: true }],
      ['cp', p('f'), p('a/b/f'), { force: false, errorOnExist: true }],
      ['cp', p('a'), p('other')],
      ['cp', p('a'), p('a/b/self'), { recursive: true }],
      ['cp', p('a'), p('f'), { recursive: true }],
      ['cp', p('f'), p('a')],
      ['cp', p('f'), p('f')],
      ['cp', p('x'), p('y')],
      ['rm', p('a')],
      ['rm', p('x')],
      ['rm', p('x'), { force: true }],
      ['rm', p('f/x'), { force: true, recursive: true }],
      ['rm', p('verbatim/link')],
      ['rm', p('a'), { recursive: true }],
    ],
    codeOnly,
  ),

  async 'random operations on a few names'() {
    for (let seed = 1; seed <= 4; seed++) await inEachForm((p) => randomSteps(seed, p))();
  },

  descriptors: agrees(async (seen, root) => {
    for (const run of [FORMS.sync, FORMS.callback]) {
      const into = Buffer.alloc(8, '.');
      const file = `${root}/${run.name}`;
      const [fd, appending, reading] = ['w+', 'a', 'r'].map((flags) => fs.openSync(file, flags));
      const folder = fs.openSync(root, 'r');
      for (const step of [
        ['write', fd, 'abc'],
        ['write', fd, 'z', 5],
        ['write', fd, '00ff', null, 'hex'],
        ['write', fd, Buffer.from('0123'), 1, 2],
        ['write', fd, Buffer.from('far'), 0, 3, 16_383],
        ['writev', fd, [Buffer.from('d'), new Uint16Array([7])]],
        ['write', appending, 'end', 0],
        ['write', reading, 'x'],
        ['read', fd, into, 1, 7, 16_380n],
        ['read', reading, into, 0, 3, null],
        ['readv', reading, [into.subarray(0, 2), into.subarray(4)]],
        ['read', appending, into, 0, 1, 0],
        ['read', folder, into, 0, 1, 0],
        ['ftruncate', fd, 4],
        ['ftruncate', fd, 9],
        ['ftruncate', reading, 1],
        ['fchmod', reading, 0o600],
        ['fchown', fd, -1, -1],
        ['fsync', folder],
        ['fdatasync', reading],
        ['unlink', file],
        ['fstat', fd],
        ['writeFile', fd, 'more'],
        ['readFile', reading, 'latin1'],
        ...[folder, reading, appending, fd].map((each) => ['close', each]),
        ['fstat', fd],
        ['close', fd],
        ['close', 'text'],
      ]) {
        seen.push([run.name, step[0], structuredClone(await outcome(() => run(...step))), String(into)]);
      }
    }
  }),

  'FileHandles, streams and Blobs': agrees(async (seen, root) => {
    const file = `${root}/file`;
    await pipeline(['one\n', 'x'.repeat(700_000), '\nthree'], fs.createWriteStream(file, { flush: true }));
    seen.push(await text(fs.createReadStream(file, { start: 699_990 })), (await fsp.readFile(file)).length);
    await fsp.copyFile(file, `${root}/copy`);
    const web = await fsp.open(file);
    seen.push((await buffer(web.readableWebStream())).length);
    await web.close();
    const handle = await fsp.open(file, 'r+');
    await handle.write('two\n', 4);
    await handle.truncate(9);
    await handle.utimes(1000.5, new Date(2001));
    const { atimeMs, mtime } = await handle.stat();
    seen.push(atimeMs, mtime);
    for await (const line of handle.readLines()) seen.push(line);
    await handle.close();
    seen.push(handle.fd, await outcome(() => handle.stat()), await outcome(() => fsp.open(`${root}/x`)));
    const blob = await fs.openAsBlob(file, { type: 'text/plain' });
    seen.push(blob.type, await blob.text(), await outcome(() => fs.openAsBlob(`${root}/x`), codeOnly));
    seen.push(fs.existsSync(file), fs.existsSync(`${file}/x`), fs.realpathSync.native(`${root}/./file`));
  }),

  'opendir and glob': agrees(async (seen, root) => {
    fs.mkdirSync(`${root}/a/b`, { recursive: true });
    for (const name of ['f', 'g', 'a/h', 'a/b/i']) fs.writeFileSync(`${root}/${name}`, '');
    for (const run of Object.values(FORMS)) {
      for (const options of [{ bufferSize: 2 }, { recursive: true }]) {
        const entries = [];
        for await (const entry of await run('opendir', root, options)) entries.push(entry);
        const dir = await run('opendir', root, options);
        for (let entry = dir.readSync(); entry; entry = await dir.read()) entries.push(entry);
        await dir.close();
        seen.push(dir.path, plain(entries), await outcome(() => dir.read()));
      }
      for (const args of [[`${root}/x`], [`${root}/f`], [1]]) {
        seen.push(await outcome(() => run('opendir', ...args), codeOnly));
      }
    }
    if (fs.globSync) seen.push(plain(fs.globSync('**/[h-i]', { cwd: root })));
  }),

  'files that HTTP/2 sends': agrees(async (seen, root) => {
    const file = `${root}/file`;
    fs.writeFileSync(file, '0123456789');
    const fd = fs.openSync(file, 'r');
    const refuse = (stream) => (error) => stream.respond({ code: error.code }, { endStream: true });
    const statCheck = ({ size }, headers) => Object.assign(headers, { code: size });
    const responders = [
      (stream) => stream.respondWithFile(file),
      (stream) => stream.respondWithFile(file, {}, { offset: 2, length: 3, statCheck }),
      (stream) => stream.respondWithFile(`${root}/x`, {}, { onError: refuse(stream) }),
      (stream) => stream.respondWithFile(root, {}, { onError: refuse(stream) }),
      (stream) => stream.respondWithFD(fd, {}, { offset: 8 }),
    ];
    const server = http2.createServer().on('stream', (stream) => responders.shift()(stream));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const session = http2.connect(`http://127.0.0.1:${server.address().port}`);
    while (responders.length > 0) {
      const request = session.request();
      const [headers] = await once(request, 'response');
      seen.push([headers.code, headers['content-length'], await text(request)]);
    }
    session.close();
    await promisify(server.close).call(server);
    fs.closeSync(fd);
  }),

  'temporary names': agrees(async (seen, root) => {
    const shape = (name) => String(name).replace(/-\w{6}$/, '-XXXXXX');
    for (const run of Object.values(FORMS)) {
      const folder = await run('mkdtemp', `${root}/tmp-`);
      seen.push(shape(folder), plain(fs.statSync(folder)));
      fs.rmdirSync(folder);
      if (!fs.mkstemp) continue;
      const { path: file, fd, handle } = await run('mkstemp', `${root}/tmp-`);
      seen.push(shape(file), plain(fs.fstatSync(handle?.fd ?? fd)));
      await (handle ? handle.close() : fs.closeSync(fd));
      fs.unlinkSync(file);
    }
  }),

  'names that are not UTF-8': agrees((seen, root) => {
    const file = Buffer.concat([Buffer.from(`${root}/`), Buffer.from([0xff, 0xfe])]);
    fs.writeFileSync(file, 'content');
    seen.push(fs.readdirSync(root, 'buffer'), fs.readdirSync(root), fs.readFileSync(file, 'utf8'));
    fs.unlinkSync(file);
  }),

  // These differ between root and other users.
  permissions: inEachForm((p) => [
    ['writeFile', p('f'), 'x', { mode: 0o400 }],
    ['writeFile', p('f'), 'y'],
    ['chown', p('f'), 12_345, -1],
    ['mkdir', p('d'), 0o500],
    ['mkdir', p('d/e')],
    ['rename', p('f'), p('d/f')],
    ['chmod', p('d'), 0o000],
    ['stat', p('d/x')],
    ['readdir', p('d')],
    ['chmod', p('d'), 0o700],
  ]),
};

function isNotC(from) {
  return !from.endsWith('/c');
}
