import assert from 'node:assert/strict';
import fs from 'node:fs';
import fsp from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { now, sleep } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { wait } from '../cases/support.js';
import { keptWriteFile } from '../kept.js';
import { at, codeOf, DATA, inRealFolder, listing, machine } from './support.js';

const START = Date.UTC(2026, 0, 1);

export const cases = {
  'a volume is private, hides the real folder, starts each run empty and survives restarts': () =>
    inRealFolder(async (folder) => {
      fs.writeFileSync(`${folder}/real`, 'real');
      for (let run = 0; run < 2; run++) {
        await simulate({}, async (sim) => {
          const on = { a: machine(sim, 'a', [folder]), b: machine(sim, 'b', [path.relative('.', folder)]) };
          for (const name of ['a', 'b']) await on[name](() => fsp.writeFile(`${folder}/owner`, name, { flag: 'wx' }));
          assert.equal(await on.a(() => fs.readFileSync(`${folder}/owner`, 'utf8')), 'a');
          assert.equal(listing(sim.disk('b'), folder), 'owner=b');
          assert.deepEqual(await machine(sim, 'plain', [])(() => fs.readdirSync(folder)), ['real']);
        });
      }
      assert.deepEqual(fs.readdirSync(folder), ['real']);
    }),

  'outside its volumes a host has the real disk, and links lead both ways': () =>
    inRealFolder(async (folder) => {
      const [volume, second] = [`${folder}/missing/volume`, `${folder}/second`];
      fs.symlinkSync(volume, `${folder}/in`);
      await simulate({}, (sim) =>
        machine(sim, 'db', [volume, second, `${volume}/inner/most`])(async () => {
          assert.deepEqual(fs.readdirSync(folder), ['in', 'missing', 'second']);
          assert.deepEqual(fs.readdirSync(`${folder}/missing`, { recursive: true }), [
            'volume',
            'volume/inner',
            'volume/inner/most',
          ]);
          assert.equal(fs.mkdirSync(volume, { recursive: true }), undefined);
          await fsp.writeFile(`${folder}/in/file`, 'simulated');
          fs.symlinkSync(folder, `${volume}/out`);
          await fsp.writeFile(`${volume}/out/real`, 'real');
          assert.equal(await fsp.realpath(`${volume}/out/in/file`), `${volume}/file`);
          assert.equal(fs.readFileSync(`${volume}/../../real`, 'utf8'), 'real');
          await fsp.copyFile(`${folder}/real`, `${second}/copy`);
          assert.equal(fs.readFileSync(`${second}/copy`, 'utf8'), 'real');
          for (const [code, call] of [
            ['EXDEV', () => fsp.rename(`${volume}/file`, `${folder}/moved`)],
            ['EXDEV', () => fsp.rename(`${folder}/real`, `${volume}/moved`)],
            ['EXDEV', () => fsp.rename(`${volume}/file`, `${second}/moved`)],
            ['EXDEV', () => fsp.link(`${folder}/real`, `${volume}/twin`)],
            ['EBUSY', () => fsp.rm(second, { recursive: true })],
            ['EEXIST', () => fsp.mkdir(`${folder}/missing`)],
            ['ENOENT', () => fsp.mkdir(`${folder}/missing/a/b`, { recursive: true })],
            ['ENOTSUP', () => fs.watch(volume)],
          ]) {
            assert.equal(await codeOf(call), code, String(call));
          }
        }),
      );
      assert.deepEqual(fs.readdirSync(folder), ['in', 'real']);
    }),

  async 'times follow the wall clock of the machine, and inodes, order and temporary names repeat'() {
    const run = (seed) =>
      simulate({ seed }, (sim) =>
        machine(sim)(async () => {
          sim.skew('db', -5000);
          for (const name of ['m', 'z', 'a']) fs.writeFileSync(at(name), name);
          await wait(1000);
          fs.appendFileSync(at('a'), 'more');
          await wait(1000);
          fs.chmodSync(at('a'), 0o600);
          await wait(1000);
          fs.readFileSync(at('a'));
          const { birthtimeMs, mtimeMs, ctimeMs, atimeMs } = fs.statSync(at('a'));
          const times = [birthtimeMs, mtimeMs, ctimeMs, atimeMs, fs.statSync(DATA).mtimeMs];
          assert.deepEqual(
            times.map((time) => time - START),
            [-5000, -4000, -3000, -2000, -5000],
          );
          fs.mkdtempSync(at('tmp-'));
          return fs.readdirSync(DATA).map((name) => `${name} ${fs.statSync(at(name)).ino}`);
        }),
      );
    assert.deepEqual(await run(1), await run(1));
    assert.notDeepEqual(await run(1), await run(2));
  },

  async 'each system call takes 0.1 to 2 ms, from a random stream of its own, and the real disk takes none'() {
    const run = (rounds) =>
      simulate({}, (sim) =>
        machine(sim)(async () => {
          const timeOf = async (call) => {
            const start = now();
            await codeOf(call);
            return now() - start;
          };
          assert.equal(await timeOf(() => fs.writeFileSync(at('file'), 'at once')), 0);
          assert.equal(await timeOf(() => fsp.readFile(new URL(import.meta.url))), 0);
          for (let round = 0; round < rounds; round++) {
            for (const call of [() => fsp.stat(at('file')), () => promisify(fs.unlink)(at('missing/file'))]) {
              const ms = await timeOf(call);
              assert(ms >= 0.1 && ms <= 2, `a call took ${ms} ms`);
            }
          }
          return [Math.random(), sim.random()];
        }),
      );
    assert.deepEqual(await run(100), await run(0));
  },

  async 'a crash can land inside every asynchronous form of writeFile and copyFile'() {
    for (const write of [
      () => fsp.writeFile(at('state'), 'new'),
      () => promisify(fs.writeFile)(at('state'), 'new'),
      () => fsp.copyFile(at('source'), at('state')),
    ]) {
      const seen = new Set();
      for (let seed = 1; seed <= 30; seed++) {
        await simulate({ seed }, async (sim) => {
          sim.host('db', write, { volumes: [DATA] });
          sim.disk('db').writeFile(at('state'), 'old');
          sim.disk('db').writeFile(at('source'), 'new');
          await sleep(sim.random() ** 2 * 7);
          sim.crash('db');
          const left = sim.disk('db').readFile(at('state'), 'utf8');
          await wait(100);
          assert.equal(sim.disk('db').readFile(at('state'), 'utf8'), left);
          seen.add(left);
        });
      }
      assert.deepEqual([...seen].sort(), ['', 'new', 'old'], String(write));
    }
  },

  'a function that was taken from node:fs before the import never writes to the real folder': () =>
    inRealFolder(async (folder) => {
      const write = () => codeOf(() => promisify(keptWriteFile)(`${folder}/file`, 'x'));
      const expected = Number.parseInt(process.versions.node, 10) >= 26 ? 'ENOTSUP' : 'ok';
      assert.equal(await simulate({}, (sim) => machine(sim, 'db', [folder])(write)), expected);
      assert.deepEqual(fs.readdirSync(folder), []);
    }),

  'a pause holds a call back': () =>
    simulate({}, async (sim) => {
      const finished = machine(sim)(() => fsp.mkdir(at('folder')).then(now));
      await Promise.resolve();
      sim.pause('db', 500);
      assert((await finished) >= 500);
    }),

  'a crash closes descriptors, and the code that it leaves behind changes nothing': () =>
    simulate({}, async (sim) => {
      const on = machine(sim);
      let resume = null;
      let late = null;
      const [fd, realFd] = await on(() => {
        const opened = [fs.openSync(at('file'), 'w'), fs.openSync(new URL(import.meta.url), 'r')];
        late = new Promise((resolve) => {
          resume = resolve;
        }).then(() =>
          Promise.all([() => fs.writeSync(opened[0], 'late'), () => fs.writeFileSync(at('late'), '')].map(codeOf)),
        );
        return opened;
      });
      sim.crash('db');
      assert.throws(() => fs.fstatSync(realFd), { code: 'EBADF' });
      await on(() => fs.openSync(at('file'), 'r+'));
      resume();
      assert.deepEqual(await late, ['EBADF', 'ECANCELED']);
      assert.equal(await on(() => codeOf(() => fs.writeSync(fd, 'stale'))), 'EBADF');
      assert.equal(listing(sim.disk('db')), 'file=');
    }),

  async 'every way to sync survives a power loss, and time syncs nothing'() {
    const unsynced = new Set();
    for (let seed = 1; seed <= 15; seed++) {
      await simulate({ seed }, async (sim) => {
        const on = machine(sim);
        const ways = {
          fdatasync: (file) => fsp.open(file, 'w').then((handle) => handle.write('safe').then(() => handle.datasync())),
          flag: (file) => fs.appendFileSync(file, 'safe', { flag: 'as' }),
          flush: (file) => promisify(fs.writeFile)(file, 'safe', { flush: true }),
          flushSync: (file) => fs.writeFileSync(file, 'safe', { flush: true }),
        };
        for (const name of Object.keys(ways)) sim.disk('db').writeFile(at(`synced/${name}`), '');
        await on(async () => {
          for (const [name, write] of Object.entries(ways)) await write(at(`synced/${name}`));
          fs.writeFileSync(at('name'), 'synced without its name', { flush: true });
        });
        // This write is durable, and must not sync its neighbour.
        sim.disk('db').writeFile(at('prepared'), '');
        sim.crash('db');
        await wait(3_600_000);
        sim.powerLoss('db');
        assert.equal(listing(sim.disk('db'), at('synced')), 'fdatasync=safe flag=safe flush=safe flushSync=safe');
        unsynced.add(sim.disk('db').readdir(DATA).join());
      });
    }
    assert.deepEqual([...unsynced].sort(), ['name,prepared,synced', 'prepared,synced']);
  },

  'a full disk refuses only what would grow it': () =>
    simulate({ faults: [{ at: 0.5, kind: 'diskFull', machines: ['db'], duration: 1 }] }, async (sim) => {
      const on = machine(sim);
      sim.setDiskFull('db', true);
      for (const name of ['keep', 'junk']) sim.disk('db').writeFile(at(name), '0123456789');
      await on(async () => {
        for (const grow of [
          () => fsp.appendFile(at('keep'), 'x'),
          () => fsp.truncate(at('keep'), 11),
          () => fsp.writeFile(at('new'), ''),
          () => fsp.mkdir(at('a/b'), { recursive: true }),
          () => fsp.mkdtemp(at('tmp-')),
          () => fsp.link(at('keep'), at('twin')),
          () => fsp.symlink('keep', at('link')),
          () => fsp.copyFile(at('keep'), at('copy')),
        ]) {
          assert.equal(await codeOf(grow), 'ENOSPC', String(grow));
        }
        assert.equal(fs.statfsSync(DATA).bavail, 0);
        await fsp.writeFile(at('keep'), 'ab', { flag: 'r+', flush: true });
        await fsp.truncate(at('keep'), 4);
        await fsp.rename(at('keep'), at('kept'));
        await fsp.unlink(at('junk'));
      });
      sim.setDiskFull('db', false);
      await on(() => fsp.appendFile(at('kept'), '4'));
      assert(await on(() => fs.statfsSync(DATA).bavail > 0));
      assert.equal(listing(sim.disk('db')), 'kept=ab234');
    }),

  'a sparse file takes no memory for its holes': () =>
    simulate({}, (sim) =>
      machine(sim)(() => {
        const fd = fs.openSync(at('sparse'), 'w+');
        fs.writeSync(fd, 'end', 2 ** 45);
        const bytes = Buffer.alloc(5, 1);
        assert.deepEqual([fs.readSync(fd, bytes, 0, 5, 2 ** 45 - 2), String(bytes)], [5, '\0\0end']);
        fs.ftruncateSync(fd, 1);
        assert.equal(fs.readFileSync(fd, 'utf8'), '\0');
      }),
    ),

  'sim.disk reports errors as node:fs does, and refuses paths outside the volumes': () =>
    simulate({}, (sim) => {
      machine(sim);
      const disk = sim.disk('db');
      disk.writeFile(path.relative('.', at('a/b/file')), new Uint8Array([104, 105]));
      assert.deepEqual(disk.readFile(at('a/b/file')), new Uint8Array([104, 105]));
      for (const [expected, call] of [
        [{ code: 'ENOENT', path: at('x') }, () => disk.readFile(at('x'))],
        [{ code: 'EISDIR' }, () => disk.readFile(at('a'))],
        [{ code: 'EISDIR' }, () => disk.writeFile(at('a'), '')],
        [{ code: 'ENOTDIR' }, () => disk.writeFile(at('a/b/file/x/y'), '')],
        [{ code: 'ENOTDIR' }, () => disk.readdir(at('a/b/file'))],
        [RangeError, () => disk.readFile(process.execPath)],
        [RangeError, () => disk.writeFile(at('../outside'), '')],
        [RangeError, () => disk.readdir(path.dirname(DATA))],
        [RangeError, () => sim.disk('main')],
        [TypeError, () => disk.readFile(1)],
        [TypeError, () => disk.readFile(at('a/b/file'), 'hex')],
        [TypeError, () => disk.writeFile(at('x'), 1)],
        [TypeError, () => sim.host('bad', () => {}, { volumes: DATA })],
      ]) {
        assert.throws(call, expected, String(call));
      }
    }),
};
