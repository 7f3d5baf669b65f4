import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/program.js';
import { libraryUser, node, npmFromTarballs, success, suiteFolder, UWS } from './application.js';

const folder = suiteFolder();
beforeAll(() => npmFromTarballs(folder, { others: [UWS] }));

async function bundle(contents, options) {
  const stdin = { contents, resolveDir: folder };
  return build({ stdin, bundle: true, logLevel: 'silent', ...options });
}

const registering = (name) => libraryUser('mjs', (load) => load(`@anyevent/backend-${name}/register`));

describe.each([
  ['esm', 'bundle.mjs'],
  ['cjs', 'bundle.cjs'],
])('a bundle for Node in %s', (format, file) => {
  /** Runs the bundle in `place`, by default where no package is installed. */
  async function run(contents, place = scratchFolder()) {
    await bundle(contents, { platform: 'node', format, outfile: join(place, file) });
    return node(place, [file]);
  }

  test('runs HTTP, CBOR and the simulator, with nothing installed', async () => {
    expect(await run(readFileSync(join(folder, 'libraries.mjs'), 'utf8'))).toEqual(success('unzipped 42 2'));
  });

  test.each([
    ['node', 'npm install ws'],
    ['pure', 'install @anyevent/backend-pure'],
    ['uws', 'uWebSockets.js'],
  ])('runs a library on %s beside what cannot be bundled, and elsewhere says what that is', async (name, advice) => {
    expect(await run(registering(name), folder)).toEqual(success(`${name} hello`));
    expect(await run(registering(name))).toMatchObject({ code: 1, stderr: expect.stringContaining(advice) });
  });

  test('that names no backend is told to import /register', async () => {
    const advice = "import '@anyevent/backend-node/register'";
    expect(await run(libraryUser('mjs'))).toMatchObject({ code: 1, stderr: expect.stringContaining(advice) });
  });
});

test('a bundle for browsers needs nothing of Node', async () => {
  const source = `
    import '@anyevent/backend-pure/register';
    import { cbor } from '@anyevent/cbor';
    import { Handle, socketPair } from '@anyevent/core';
    import { readFile } from '@anyevent/core/fs';
    const [writer, reader] = socketPair().map((stream) => new Handle({ stream }));
    writer.pushWrite(cbor(), 'sent');
    Promise.all([reader.read(cbor()), readFile('any').catch((error) => error.code)]).then((all) => done(all.join()));`;
  const { outputFiles } = await bundle(source, { platform: 'browser', write: false });
  const timers = { setTimeout, clearTimeout, setInterval, clearInterval };
  const page = { ...timers, queueMicrotask, performance, console, TextDecoder, TextEncoder };
  expect(await new Promise((done) => runInNewContext(outputFiles[0].text, { ...page, done }))).toBe('sent,ENOTSUP');
});
