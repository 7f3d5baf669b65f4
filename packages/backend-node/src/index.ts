import { type Backend, defineBackend, Loop } from '@anyevent/core/backend';
import { fdHooks } from './fd/open.js';
import { loadingSafely } from './host/builtins.js';
import { NodeDriver } from './host/driver.js';
import { isMainThread } from './host/thread.js';
import { dnsHooks } from './net/dns.js';
import { tcpHooks } from './net/tcp.js';
import { udpHooks } from './net/udp.js';
import { unixHooks } from './net/unix.js';
import { protocolHooks } from './protocols.js';
import { processHooks } from './system/process.js';
import { signalHooks } from './system/signal.js';
import { threadHooks } from './threads/runner.js';
import { directTls } from './tls/direct.js';

/** A backend on Node's own event loop. It also serves Bun and Deno. */
export function nodeBackend(): Backend {
  const loop = new Loop(new NodeDriver());
  const protocols = protocolHooks(loop);
  // Only here are there real sockets.
  Object.assign(protocols.tls?.open ?? {}, loadingSafely({ direct: directTls }));
  return defineBackend('node', loop, {
    // Signals reach the main thread alone.
    signal: isMainThread() ? signalHooks : undefined,
    process: loadingSafely(processHooks(loop)),
    thread: threadHooks,
    fd: fdHooks(loop),
    tcp: tcpHooks(loop),
    unix: unixHooks(loop),
    udp: udpHooks,
    dns: dnsHooks,
    ...protocols,
  });
}
