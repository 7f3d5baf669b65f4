import { type ByteStream, tcpConnect, tcpServer } from '@anyevent/core';
import { ensure, equal, fails } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { builtin } from '../harness/host.js';
import { readText, writeAll } from '../harness/waiting.js';
import { unixPair } from '../peers/transports.js';

async function greet(stream: ByteStream): Promise<void> {
  // A probe for a live socket disconnects at once.
  await writeAll(stream, 'hello').catch(() => {});
  stream.close();
}

export const unixChecks: Check[] = [
  check('unix: a missing path is ENOENT', ['unix'], async (ctx) => {
    await fails(() => tcpConnect({ path: ctx.tempPath('missing') }), 'ENOENT', 'connecting');
  }),

  check('unix: a path is free as soon as its server stops', ['unix'], async (ctx) => {
    const path = ctx.tempPath('socket');
    await unixPair(ctx, path);
    await fails(() => tcpConnect({ path }), ['ENOENT', 'ECONNREFUSED'], 'connecting to a stopped server');
    equal(ctx.own(await tcpServer({ path }, greet)).address, { path }, 'the address of the next server');
  }),

  check('unix: a listener replaces a stale socket file', ['unix'], async (ctx) => {
    const path = ctx.tempPath('stale');
    const first = ctx.own(await tcpServer({ path: `${path}0` }, greet));
    // Under another name, the file outlives its server.
    builtin('node:fs').renameSync(first.address.path, path);
    first.stop();
    ensure(builtin('node:fs').statSync(path).isSocket(), 'the stale file is no socket');
    ctx.own(await tcpServer({ path }, greet));
    equal(await readText(ctx.own(await tcpConnect({ path }))), 'hello', "the new server's greeting");
  }),

  check("unix: stopping a server leaves its successor's socket", ['unix'], async (ctx) => {
    const path = ctx.tempPath('handed-over');
    const old = ctx.own(await tcpServer({ path }, greet));
    builtin('node:fs').rmSync(path);
    ctx.own(await tcpServer({ path }, greet));
    old.stop();
    equal(await readText(ctx.own(await tcpConnect({ path }))), 'hello', "the successor's greeting");
  }),

  check('unix: a listener whose backlog is full is waited for', ['unix'], async (ctx) => {
    const path = ctx.tempPath('busy');
    ctx.own(await tcpServer({ path, backlog: 2 }, greet));
    const visit = async (): Promise<string> => readText(ctx.own(await tcpConnect({ path })));
    equal(await Promise.all(Array.from({ length: 40 }, visit)), Array(40).fill('hello'), 'the greetings');
  }),

  check('unix: a listener never replaces a live socket', ['unix'], async (ctx) => {
    const path = ctx.tempPath('live');
    ctx.own(await tcpServer({ path }, greet));
    await fails(async () => ctx.own(await tcpServer({ path }, greet)), 'EADDRINUSE', 'listening on a live socket');
    equal(await readText(ctx.own(await tcpConnect({ path }))), 'hello', "the first server's greeting");
  }),

  check('unix: a listener never replaces any other file', ['unix'], async (ctx) => {
    const { readFileSync, writeFileSync } = builtin('node:fs');
    const path = ctx.tempPath('file');
    writeFileSync(path, 'precious');
    await fails(async () => ctx.own(await tcpServer({ path }, greet)), 'EADDRINUSE', 'listening on a regular file');
    equal(readFileSync(path, 'utf8'), 'precious', 'the file');
  }),
];
