import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../../test/support/program.js';
import { cached } from '../../dist/servers/cache.js';
import { Snapshot } from '../../dist/servers/snapshot.js';

function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), text);
  }
}

function read(folder) {
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => !fs.lstatSync(join(folder, name)).isDirectory());
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]));
}

describe('a snapshot', () => {
  test('undoes writes, renames, removals and additions, and follows no link', () => {
    const files = { a: '1', b: '2', 'c/d': '3', 'c/e/f': '4', 'g/h': '5', untouched: '6' };
    const [source, elsewhere, target] = [scratchFolder(), scratchFolder(), join(scratchFolder(), 'copy')];
    write(source, files);
    write(elsewhere, { kept: 'yes' });
    const snapshot = new Snapshot(source);
    snapshot.restore(target);
    const { ctimeNs } = fs.statSync(join(target, 'untouched'), { bigint: true });

    write(target, { 'c/e/f': 'x', 'c/new/file': 'x' });
    fs.renameSync(join(target, 'a'), join(target, 'b'));
    fs.rmSync(join(target, 'g'), { recursive: true });
    fs.symlinkSync(elsewhere, join(target, 'g'));
    snapshot.restore(target);
    expect(read(target)).toEqual(files);
    expect(read(elsewhere)).toEqual({ kept: 'yes' });
    expect(fs.statSync(join(target, 'untouched'), { bigint: true }).ctimeNs).toBe(ctimeNs);
  });

  test('refuses a link, whose target it could not restore', () => {
    const source = scratchFolder();
    fs.symlinkSync(scratchFolder(), join(source, 'tablespace'));
    expect(() => new Snapshot(source)).toThrow(expect.objectContaining({ code: 'ENOTSUP' }));
  });
});

describe.runIf(process.platform === 'linux')('the cache', () => {
  afterEach(() => vi.unstubAllEnvs());

  function emptyCache() {
    const home = scratchFolder();
    vi.stubEnv('XDG_CACHE_HOME', home);
    return join(home, 'anyevent-sim');
  }

  test('builds once for the same inputs, in a private folder', async () => {
    const cache = emptyCache();
    const build = vi.fn(async (folder) => write(folder, { file: 'built' }));
    const entry = await cached('thing', ['a', 'b'], build);
    expect(await cached('thing', ['a', 'b'], build)).toBe(entry);
    expect(await cached('thing', ['ab'], build)).not.toBe(entry);
    expect(build).toHaveBeenCalledTimes(2);
    expect(read(entry)).toEqual({ file: 'built' });
    expect(fs.statSync(cache).mode & 0o777).toBe(0o700);
  });

  test('keeps nothing of a failed build, and removes what a killed one left', async () => {
    const cache = emptyCache();
    fs.mkdirSync(join(cache, 'unfinished-old'), { recursive: true, mode: 0o700 });
    fs.utimesSync(join(cache, 'unfinished-old'), 0, 0);
    await expect(cached('thing', [], () => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
    expect(fs.readdirSync(cache)).toEqual([]);
  });

  test.each([
    ['open to other users', (cache) => [fs.mkdirSync(cache), fs.chmodSync(cache, 0o777)]],
    ['a link', (cache) => fs.symlinkSync(scratchFolder(), cache)],
  ])('is refused if it is %s', async (_, prepare) => {
    prepare(emptyCache());
    await expect(cached('thing', [], async () => {})).rejects.toMatchObject({ code: 'EACCES' });
  });
});
