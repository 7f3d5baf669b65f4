// Options that came after the first contract. A backend may refuse each with ENOTSUP, but may not ignore it.
import {
  AnyEventError,
  type ByteStream,
  type Capability,
  condvar,
  runCommand,
  spawn,
  tcpConnect,
  tcpServer,
  udpSocket,
} from '@anyevent/core';
import { ensure, equal, fails } from '../harness/assert.js';
import { decode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { builtin } from '../harness/host.js';
import type { Trial } from '../harness/trial.js';
import { readText } from '../harness/waiting.js';
import { exitOf } from '../peers/children.js';
import { closedAddress } from '../peers/transports.js';

function optionCheck(
  topic: string,
  option: string,
  rule: string,
  needs: Capability,
  body: (trial: Trial) => Promise<void>,
): Check {
  return check(`${topic}: ${option} ${rule}, or is refused`, [needs], async (trial) => {
    try {
      await body(trial);
    } catch (error) {
      const refused = error instanceof AnyEventError && error.code === 'ENOTSUP';
      if (!refused) throw error;
    }
  });
}

function hangUp(stream: ByteStream): void {
  stream.close();
}

function ignore(): void {}

export const optionChecks: Check[] = [
  optionCheck('tcp', 'localPort', 'is the port that the peer sees', 'tcp', async (trial) => {
    const accepted = condvar<ByteStream>();
    const server = trial.own(await tcpServer({}, (stream) => accepted.send(trial.own(stream))));
    const from = await closedAddress();
    trial.own(await tcpConnect(server.address, { localPort: from.port }));
    equal((await accepted).remoteAddress, from, "the client's address");
  }),

  optionCheck('tcp', 'shared', 'lets a second server have the port', 'tcp', async (trial) => {
    const { address } = trial.own(await tcpServer({ shared: true }, hangUp));
    equal(trial.own(await tcpServer({ ...address, shared: true }, hangUp)).address, address, "the second's address");
  }),

  optionCheck('unix', 'mode', "is the socket file's", 'unix', async (trial) => {
    for (const mode of [0o600, 0o666]) {
      const path = trial.scratchPath(`socket-${mode}`);
      trial.own(await tcpServer({ path, mode }, hangUp));
      equal(builtin('node:fs').statSync(path).mode & 0o777, mode, 'the permissions');
    }
  }),

  optionCheck('udp', 'reuseAddress', 'lets a second socket have the address', 'udp', async (trial) => {
    const { address } = trial.own(await udpSocket({ reuseAddress: true }, ignore));
    equal(
      trial.own(await udpSocket({ ...address, reuseAddress: true }, ignore)).address,
      address,
      'the second address',
    );
  }),

  optionCheck('spawn', 'group', 'lets kill reach a grandchild, also after the exit', 'process', async (trial) => {
    const started = await spawn(['sh', '-c', 'sleep 60 &'], { group: true });
    trial.own(started.stdio);
    await exitOf(started);
    started.kill();
    equal(await readText(started.stdio), '', 'the output, which ends with the grandchild');
  }),

  optionCheck('spawn', 'stdin', "of 'ignore' is at its end", 'process', async (trial) => {
    const { stdio } = await spawn(['sh', '-c', 'cat; printf end'], { stdin: 'ignore' });
    equal(await readText(trial.own(stdio)), 'end', 'the output');
    await fails(async () => stdio.write(new Uint8Array(1)), 'EBADF', 'writing to no pipe');
  }),

  optionCheck('runCommand', 'stdout', "of 'ignore' is no pipe", 'process', async () => {
    const { stdout, stderr } = await runCommand(['sh', '-c', 'echo lost; [ -c /dev/stdout ] && cat >&2'], {
      input: 'kept',
      stdout: 'ignore',
    });
    ensure(stdout.length === 0, 'there was output');
    equal(decode(stderr), 'kept', 'stderr');
  }),
];
