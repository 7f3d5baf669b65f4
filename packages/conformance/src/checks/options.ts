// Checks of options added after the first contract. A backend may refuse one with ENOTSUP, but must not ignore it.
import {
  type ByteStream,
  type Capability,
  condvar,
  runCommand,
  spawn,
  tcpConnect,
  tcpServer,
  udpSocket,
} from '@anyevent/core';
import { ensure, equal, fails, ignore, tolerating } from '../harness/assert.js';
import { decode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';
import { readText } from '../harness/waiting.js';
import { exitOf } from '../peers/children.js';
import { closedAddress, closeStream } from '../peers/transports.js';

function optionCheck(rule: string, needs: Capability, body: (ctx: CheckContext) => Promise<void>): Check {
  return check(`${rule}, or is refused`, [needs], (ctx) => tolerating('ENOTSUP', () => body(ctx)));
}

export const optionChecks: Check[] = [
  optionCheck('tcp: localPort is the port that the peer sees', 'tcp', async (ctx) => {
    const accepted = condvar<ByteStream>();
    const server = ctx.own(await tcpServer({}, (stream) => accepted.send(ctx.own(stream))));
    const from = await closedAddress();
    ctx.own(await tcpConnect(server.address, { localPort: from.port }));
    equal((await accepted).remoteAddress, from, "the client's address");
  }),

  optionCheck('tcp: shared lets a second server have the port', 'tcp', async (ctx) => {
    const { address } = ctx.own(await tcpServer({ shared: true }, closeStream));
    equal(ctx.own(await tcpServer({ ...address, shared: true }, closeStream)).address, address, "the second's address");
  }),

  optionCheck("unix: mode is the socket file's", 'unix', async (ctx) => {
    for (const mode of [0o600, 0o666]) {
      const path = ctx.tempPath(`socket-${mode}`);
      ctx.own(await tcpServer({ path, mode }, closeStream));
      equal(builtin('node:fs').statSync(path).mode & 0o777, mode, 'the permissions');
    }
  }),

  optionCheck('udp: reuseAddress lets a second socket have the address', 'udp', async (ctx) => {
    const { address } = ctx.own(await udpSocket({ reuseAddress: true }, ignore));
    equal(ctx.own(await udpSocket({ ...address, reuseAddress: true }, ignore)).address, address, 'the second address');
  }),

  optionCheck('spawn: group lets kill reach a grandchild, also after the exit', 'process', async (ctx) => {
    const started = await spawn(['sh', '-c', 'sleep 60 &'], { group: true });
    ctx.own(started.stdio);
    await exitOf(started);
    started.kill();
    equal(await readText(started.stdio), '', 'the output, which ends with the grandchild');
  }),

  optionCheck("spawn: stdin of 'ignore' is at its end", 'process', async (ctx) => {
    const { stdio } = await spawn(['sh', '-c', 'cat; printf end'], { stdin: 'ignore' });
    equal(await readText(ctx.own(stdio)), 'end', 'the output');
    await fails(async () => stdio.write(new Uint8Array(1)), 'EBADF', 'writing to no pipe');
  }),

  optionCheck("runCommand: stdout of 'ignore' is no pipe", 'process', async () => {
    const { stdout, stderr } = await runCommand(['sh', '-c', 'echo lost; [ -c /dev/stdout ] && cat >&2'], {
      input: 'kept',
      stdout: 'ignore',
    });
    ensure(stdout.length === 0, 'there was output');
    equal(decode(stderr), 'kept', 'stderr');
  }),
];
