/**
 * The backend that runs on Node's own event loop.
 * @module
 */

import { type Backend, defineBackend, Loop } from '@anyevent/core/backend';
import { fdHooks } from './fd/open.js';
import { withRealTimers } from './host/builtins.js';
import { NodeDriver } from './host/driver.js';
import { isMainThread } from './host/thread.js';
import { dnsHooks } from './net/dns.js';
import { tcpHooks } from './net/tcp.js';
import { udpHooks } from './net/udp.js';
import { unixHooks } from './net/unix.js';
import { protocolHooks } from './protocols.js';
import { fileHooks } from './system/files.js';
import { processHooks } from './system/process.js';
import { signalHooks } from './system/signal.js';
import { threadHooks } from './threads/runner.js';
import { directTls } from './tls/direct.js';

/** Creates a backend that runs on Node's own event loop. It also works on Bun and Deno. */
export function nodeBackend(): Backend {
  const loop = new Loop(new NodeDriver());
  const protocols = protocolHooks(loop);
  // Direct TLS needs real sockets, so `protocolHooks`, which the simulator also uses, leaves it out.
  Object.assign(protocols.tls?.open ?? {}, withRealTimers({ direct: directTls }));
  return defineBackend('node', loop, {
    // Only the main thread receives signals.
    signal: isMainThread() ? signalHooks : undefined,
    process: withRealTimers(processHooks(loop)),
    thread: threadHooks,
    fd: fdHooks(loop),
    file: fileHooks,
    tcp: tcpHooks(loop),
    unix: unixHooks(loop),
    udp: udpHooks,
    dns: dnsHooks,
    ...protocols,
  });
}
