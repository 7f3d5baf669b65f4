import {
  type Capability,
  condvar,
  httpServer,
  lookup,
  openFd,
  signal,
  spawn,
  tcpServer,
  threadPool,
  udpSocket,
  webSocket,
  wsConnect,
  wsServer,
} from '@anyevent/core';
import { stat } from '@anyevent/core/fs';
import { ensure, fails, ignore } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { memoryPair } from '../peers/transports.js';

/** One use of each capability. It is tried only on a backend that lacks the capability. */
const USES: Record<Capability, (ctx: CheckContext) => unknown> = {
  blocking: () => condvar().recv(),
  signal: () => signal('SIGWINCH', ignore),
  process: () => spawn(['true']),
  thread: () => threadPool('node:path'),
  fd: () => openFd(0),
  file: () => stat('.'),
  tcp: () => tcpServer({}, ignore),
  unix: () => tcpServer({ path: 'never-made.sock' }, ignore),
  udp: () => udpSocket({}, ignore),
  tls: (ctx) => ctx.handle({ stream: memoryPair(ctx)[0], onError: ignore }).startTls('connect', { verify: false }),
  dns: () => lookup('localhost'),
  'ws-server': () => wsServer({}, ignore),
  'ws-client': () => wsConnect('ws://127.0.0.1:1/'),
  'ws-messages': () => webSocket('ws://127.0.0.1:1/'),
  'http-server': () => httpServer({}, () => ({})),
};

export const capabilityChecks: Check[] = [
  check('capabilities: all are known, and a missing one is ENOTSUP', [], async (ctx) => {
    const { name, capabilities } = ctx.backend;
    for (const capability of capabilities) ensure(Object.hasOwn(USES, capability), `'${capability}' is no capability`);
    for (const [capability, use] of Object.entries(USES)) {
      if (capabilities.has(capability as Capability)) continue;
      const { message } = await fails(() => use(ctx), 'ENOTSUP', `using '${capability}'`);
      ensure(
        message.includes(capability) && message.includes(name),
        `the error must name '${capability}' and the backend: ${message}`,
      );
    }
  }),
];
