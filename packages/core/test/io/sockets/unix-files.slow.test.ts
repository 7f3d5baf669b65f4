// A Unix server touches no file but its own, whatever happens to the names and to the current directory.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { program, scratchFolder } from '../../../../../test/support/program.js';

describe.each(['node', 'pure'])('on %s', (backend) => {
  /** Runs `source` in `folder`, and gives what it printed. */
  async function runIn(folder, source) {
    const prelude = `import fs from 'node:fs'; ae.currentBackend(); process.chdir(${JSON.stringify(folder)});
      const listen = (path, more) => ae.tcpServer({ path, ...more }, (stream) => stream.close());`;
    const { code, stdout, stderr } = await program(`${prelude}\n${source}`, { backend }).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return stdout;
  }

  test('a relative path means the directory of the call, and stop removes that file and no other', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'other'));
    writeFileSync(join(folder, 'other/app.sock'), 'precious');
    const printed = await runIn(
      folder,
      `const starting = listen('app.sock');
      process.chdir('other');
      const server = await starting;
      console.log(fs.readdirSync('..').join());
      server.stop();`,
    );
    expect([printed, readdirSync(folder)]).toEqual(['app.sock,other\n', ['other']]);
    expect(readFileSync(join(folder, 'other/app.sock'), 'utf8')).toBe('precious');
  });

  test.each(['', 'process.exit()'])('an exit removes its own file, and none that replaced one: %j', async (end) => {
    const folder = scratchFolder();
    await runIn(
      folder,
      `for (const path of ['own', 'replaced']) (await listen(path)).unref();
      fs.rmSync('replaced');
      fs.writeFileSync('replaced', '');
      ${end}`,
    );
    expect(readdirSync(folder)).toEqual(['replaced']);
  });

  test('all of that holds for the longest path, in a deep directory', async () => {
    const folder = join(scratchFolder(), 'd'.repeat(200));
    mkdirSync(folder);
    const name = 's'.repeat(107);
    const printed = await runIn(
      folder,
      `const old = await listen('${name}');
      fs.rmSync('${name}');
      const successor = await listen('${name}', { mode: 0o640 });
      old.stop();
      (await ae.tcpConnect({ path: '${name}' })).close();
      console.log((fs.statSync('${name}').mode & 0o777).toString(8));
      successor.stop();`,
    );
    expect([printed, readdirSync(folder)]).toEqual(['640\n', []]);
  });

  test('a listen that fails or is aborted leaves nothing behind', async () => {
    const folder = scratchFolder();
    const printed = await runIn(
      folder,
      `const live = await listen('live');
      console.log(await listen('live').catch(({ code }) => code));
      const controller = new AbortController();
      const aborted = listen('aborted', { signal: controller.signal });
      controller.abort('enough');
      console.log(await aborted.catch(String));
      live.stop();`,
    );
    expect([printed, readdirSync(folder)]).toEqual(['EADDRINUSE\nenough\n', []]);
  });

  test('without mode, the umask decides', async () => {
    const folder = scratchFolder();
    await runIn(
      folder,
      `process.umask(0o177); const server = await listen('s'); fs.renameSync('s', 'kept'); server.stop();`,
    );
    expect(statSync(join(folder, 'kept')).mode & 0o777).toBe(0o600);
  });
});
