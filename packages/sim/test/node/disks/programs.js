// What a spawned program sees of the real disk.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { simulate } from '@anyevent/sim';
import { inRealFolder, listing } from './support.js';

/** Runs `source` as an ES module in `folder`, with the volume 'data'. Calls `check` with what it prints as JSON. */
function runProgram(folder, source, check, options = {}) {
  const imports = `import fs from 'node:fs'; import fsp from 'node:fs/promises'; import os from 'node:os';
    import { promisify } from 'node:util';`;
  fs.writeFileSync(`${folder}/main.mjs`, imports + source);
  return simulate({}, async (sim) => {
    const program = sim.spawn('app', `${folder}/main.mjs`, { cwd: folder, volumes: ['data'], ...options });
    assert.equal((await program.exited()).code, 0, program.output);
    await check(JSON.parse(program.output), sim, program);
  });
}

export const cases = {
  'every way to change the real disk is refused, and the error names the option': () =>
    inRealFolder(async (folder) => {
      fs.mkdirSync(`${folder}/empty`);
      fs.writeFileSync(`${folder}/real`, 'untouched');
      const before = fs.statSync(`${folder}/real`);
      const source = `
        fs.writeFileSync('data/file', 'x');
        fs.mkdirSync('data/tree/inner', { recursive: true });
        fs.symlinkSync('../real', 'data/link');
        const fd = fs.openSync('real', 'r');
        const calls = [
          ['writeFile', 'real', 'x'], ['writeFile', 'new', Buffer.from('x')], ['appendFile', 'data/link', 'x'],
          ['writeFile', 'data/../new', 'x'], ['open', 'real', 'r+'], ['open', 'real', fs.constants.O_TRUNC],
          ['readFile', 'real', { flag: 'w+' }], ['truncate', 'real'], ['unlink', 'real'], ['rm', 'real'],
          ['rm', 'empty', { recursive: true }], ['rmdir', 'empty'], ['mkdir', 'new'], ['mkdir', 'a/b', { recursive: true }],
          ['mkdtemp', 'tmp-'], ['rename', 'real', 'new'], ['link', 'real', 'new'], ['symlink', 'real', 'new'],
          ['copyFile', 'data/file', 'real'], ['cp', 'data/file', 'real'], ['cp', 'data/tree', 'new', { recursive: true }],
          ['chmod', 'real', 0], ['chown', 'real', 0, 0], ['lchown', 'real', 0, 0], ['utimes', 'real', 0, 0],
          ['lutimes', 'real', 0, 0], ['access', 'real', fs.constants.W_OK],
          ['fchmod', fd, 0], ['fchown', fd, 0, 0], ['futimes', fd, 0, 0], ['ftruncate', fd],
        ];
        const others = [];
        for (const [name, ...args] of calls) {
          for (const call of [fs[name + 'Sync'], promisify(fs[name]), fsp[name]].filter(Boolean)) {
            const error = await (async () => call(...args))().catch((caught) => caught);
            if (error?.code !== 'EROFS' || !error.message.includes('volumes')) others.push(name + ' ' + args + ': ' + error);
          }
        }
        console.log(JSON.stringify(others));`;
      await runProgram(folder, source, (others) => assert.deepEqual(others, []));
      assert.deepEqual(fs.readdirSync(folder), ['empty', 'main.mjs', 'real']);
      assert.equal(fs.statSync(`${folder}/real`).ctimeMs, before.ctimeMs);
    }),

  "Node's own writers of snapshots, reports and caches leave the real disk alone": () =>
    inRealFolder(async (folder) => {
      const source = `
        import module from 'node:module';
        import v8 from 'node:v8';
        module.enableCompileCache?.(process.cwd() + '/cache');
        const codeOf = (write) => { try { write(process.cwd() + '/file'); } catch (error) { return error.code; } };
        console.log(JSON.stringify([codeOf(v8.writeHeapSnapshot), codeOf(process.report.writeReport)]));`;
      await runProgram(folder, source, (codes) => assert.deepEqual(codes, ['ENOTSUP', 'ENOTSUP']));
      assert.deepEqual(fs.readdirSync(folder), ['main.mjs']);
    }),

  'a program cannot enable trace events': () =>
    inRealFolder(async (folder) => {
      const source = `
        import { createTracing } from 'node:trace_events';
        const tracing = createTracing({ categories: ['node.perf'] });
        try { tracing.enable(); } catch ({ code }) { console.log(JSON.stringify([code, tracing.enabled])); }`;
      await runProgram(folder, source, (result) => assert.deepEqual(result, ['ENOTSUP', false]));
    }),

  "a program's standard descriptors are its own pipes, under each of their names": () =>
    inRealFolder(async (folder) => {
      const source = `
        const stats = [fs.fstatSync(0), fs.fstatSync(1, { bigint: true }), await promisify(fs.fstat)(2)];
        fs.writeFileSync('/dev/fd/1', '[' + stats.map((each) => each.isFIFO() && each.mtime.getTime() === 0));
        fs.writeFileSync('/proc/self/fd/2', ']');`;
      await runProgram(folder, source, (arePipes) => assert.deepEqual(arePipes, [true, true, true]));
    }),

  "a program cannot use the test's descriptors, and may write to /dev/null": () =>
    inRealFolder(async (folder) => {
      const fd = fs.openSync(`${folder}/log`, 'w');
      const source = `
        const codeOf = (call) => { try { call(); } catch (error) { return error.code; } };
        fs.writeFileSync('/dev/null', 'discarded');
        fs.mkdirSync('.', { recursive: true });
        const calls = [() => fs.writeSync(${fd}, 'x'), () => fs.writeFileSync(${fd}, 'x'), () => fs.closeSync(${fd})];
        await fsp.writeFile('/dev/stdout', JSON.stringify(calls.map(codeOf)));`;
      await runProgram(folder, source, (codes) => assert.deepEqual(codes, ['EBADF', 'EBADF', 'EBADF']));
      assert.equal(fs.fstatSync(fd).size, 0);
      fs.closeSync(fd);
    }),

  "relative paths and new files follow the program's own working directory and umask": () =>
    inRealFolder(async (folder) => {
      fs.writeFileSync(`${folder}/motd`, 'hello');
      const source = `
        const seen = [fs.readFileSync('motd', 'utf8'), await promisify(fs.readFile)('motd', 'utf8'), fs.readdirSync('.')];
        seen.push(await fsp.readFile('motd', 'utf8'), await fsp.stat('missing').catch((error) => error.path));
        seen.push(fs.opendirSync('.').readSync().name, await (await fs.openAsBlob('motd')).text());
        process.chdir('data');
        process.umask(0o077);
        await fsp.copyFile('../motd', 'copy');
        fs.writeFileSync('private', '');
        console.log(JSON.stringify([...seen, fs.statSync('private').mode & 0o777]));`;
      await runProgram(folder, source, (seen, sim) => {
        assert.deepEqual(seen, [
          'hello',
          'hello',
          ['data', 'main.mjs', 'motd'],
          'hello',
          'missing',
          'data',
          'hello',
          0o600,
        ]);
        assert.equal(listing(sim.disk('app'), 'data'), 'copy=hello private=');
      });
    }),

  'os.tmpdir() is a volume that hides no real file, and survives a restart': () =>
    inRealFolder((folder) => {
      const source = `
        if (fs.readdirSync(os.tmpdir()).length === 0) console.log(JSON.stringify(os.tmpdir()));
        fs.appendFileSync(os.tmpdir() + '/starts', '.');`;
      const check = async (temporary, sim, program) => {
        await program.redeploy();
        await program.exited();
        assert.equal(listing(sim.disk('app'), temporary), 'starts=..');
        assert(!fs.existsSync(temporary));
      };
      return runProgram(folder, source, check, { env: { TMPDIR: folder } });
    }),

  "an 'exit' listener can write, and nothing after the exit can": () =>
    inRealFolder((folder) => {
      const source = `
        console.log(0);
        process.on('exit', () => fs.writeFileSync('data/listener', ''));
        fsp.writeFile('data/pending', '');
        try { process.exit(); } finally { fs.writeFileSync('data/finally', ''); }`;
      return runProgram(folder, source, (_, sim) => assert.deepEqual(sim.disk('app').readdir('data'), ['listener']));
    }),
};
