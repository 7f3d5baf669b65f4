import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import * as ae from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { program, root, scratchFolder, start } from '../../../../../test/support/program.ts';

/** Runs an application that has only these packages, from another folder, and returns what it printed. */
async function application(packages, backend = '', files = {}) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules/@anyevent'), { recursive: true });
  for (const name of packages) symlinkSync(join(root, 'packages', name), join(folder, 'node_modules/@anyevent', name));
  const main = `import { currentBackend } from '@anyevent/core';
    try { console.log(currentBackend().name); } catch (error) { console.log(error.message); }`;
  for (const [name, text] of Object.entries({ 'main.mjs': main, ...files })) writeFileSync(join(folder, name), text);
  const env = { ANYEVENT_BACKEND: backend, NODE_PATH: '' };
  return (await start(process.execPath, [join(folder, 'main.mjs')], { cwd: scratchFolder(), env }).done).stdout.trim();
}

describe('choosing', () => {
  test('detection takes the first installed of node and pure, as the application sees them', async () => {
    expect(await application(['core', 'backend-pure', 'backend-node'])).toBe('node');
    expect(await application(['core', 'backend-pure'])).toBe('pure');
    expect(await application(['core'])).toMatch(
      /install @anyevent\/backend-node or @anyevent\/backend-pure.*\/register/,
    );
  });

  test('ANYEVENT_BACKEND names a backend or a module', async () => {
    const packages = ['core', 'backend-node', 'backend-pure'];
    const files = {
      'made.mjs': "export { pureBackend as default } from '@anyevent/backend-pure';",
      'other.mjs': 'export const answer = 42;',
      'slow.mjs': 'await 0;',
    };
    expect(await application(packages, 'pure')).toBe('pure');
    expect(await application(packages, '@anyevent/backend-pure/register')).toBe('pure');
    expect(await application(packages, './made.mjs', files)).toBe('pure');
    expect(await application(packages, './other.mjs', files)).toMatch(/other.mjs is not a backend/);
    expect(await application(packages, './slow.mjs', files)).toMatch(/\/register/);
    expect(await application(packages, 'uws')).toMatch(/install @anyevent\/backend-uws/);
    expect(await application(packages, 'libev')).toMatch(/"libev", which is not node, uws, pure or an installed/);
  });

  test('useBackend beats the environment, until the first use fixes the choice', async () => {
    const { stdout } = await program(`
      import { nodeBackend } from '@anyevent/backend-node';
      import { pureBackend } from '@anyevent/backend-pure';
      ae.condvar().send();
      ae.useBackend(nodeBackend());
      ae.useBackend(pureBackend());
      ae.now();
      ae.useBackend(pureBackend());
      try { ae.useBackend(nodeBackend()); } catch (error) { console.log(ae.currentBackend().name, error.message); }`)
      .done;
    expect(stdout).toMatch(/^pure cannot use the node backend, because the pure backend is already in use/);
    expect(() => ae.useBackend(nodeBackend)).toThrow(/backend must be a backend/);
  });
});

describe('withBackend', () => {
  test('keeps overlapping calls apart, and restores the outer backend', async () => {
    const outer = ae.currentBackend();
    const backends = [nodeBackend(), pureBackend()];
    const seen = await Promise.all(
      backends.map((backend) => ae.withBackend(backend, () => ae.sleep(1).then(() => ae.currentBackend()))),
    );
    expect(seen[0]).toBe(backends[0]);
    expect(seen[1]).toBe(backends[1]);
    expect(ae.currentBackend()).toBe(outer);
  });

  test('stops what its body left running, and nothing older', async () => {
    const backend = nodeBackend();
    await ae.withBackend(backend, async () => {
      const older = ae.timer(Infinity, () => {});
      let left = {};
      let turns = 0;
      const body = async () => {
        const again = () => ae.postpone(() => ++turns && again());
        again();
        const handle = new ae.Handle({ stream: ae.socketPair()[0] });
        left = {
          handle,
          read: handle.read(ae.line()),
          server: await ae.tcpServer({}, () => {}),
          idle: ae.idle(() => {}),
        };
        throw new Error('failed');
      };
      await expect(ae.withBackend(backend, body)).rejects.toThrow('failed');
      const before = turns;
      await ae.sleep(0);
      expect([turns, left.handle.destroyed, left.server.active, left.idle.active]).toEqual([
        before,
        true,
        false,
        false,
      ]);
      expect(ae.activeWatchers().map(({ kind }) => kind)).toEqual(['timer']);
      expect(older.active).toBe(true);
    });
  });
});
