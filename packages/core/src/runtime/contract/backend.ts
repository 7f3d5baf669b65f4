import { AnyEventError } from '../base/errors.js';
import type { BlockingHooks } from '../loop/driver.js';
import type { Loop } from '../loop/loop.js';
import type { FileHooks } from './files.js';
import type { WsMessageHooks } from './messages.js';
import type { DnsHooks, TcpHooks, UdpHooks, UnixHooks, WsClientHooks, WsServerHooks } from './network.js';
import type { HttpServerHooks } from './serving.js';
import type { FdHooks, ProcessHooks, SignalHooks } from './system.js';
import type { ThreadHooks } from './thread.js';
import type { TlsHooks } from './tls.js';

/** One optional group of hooks for each capability. */
export interface Hooks {
  /** Lets `recv()` run the loop until a Future is ready. */
  blocking?: BlockingHooks | undefined;
  /** Watches the signals that the process receives. */
  signal?: SignalHooks | undefined;
  /** Starts child processes. */
  process?: ProcessHooks | undefined;
  /** Runs functions in other threads. */
  thread?: ThreadHooks | undefined;
  /** Opens file descriptors as streams. */
  fd?: FdHooks | undefined;
  /** Makes the calls of `@anyevent/core/fs`. */
  file?: FileHooks | undefined;
  /** Connects and listens on TCP. */
  tcp?: TcpHooks | undefined;
  /** Connects and listens on Unix sockets. */
  unix?: UnixHooks | undefined;
  /** Sends and receives datagrams. */
  udp?: UdpHooks | undefined;
  /** Runs TLS sessions. */
  tls?: TlsHooks | undefined;
  /** Resolves names and addresses. */
  dns?: DnsHooks | undefined;
  /** Accepts WebSockets as byte streams, for `wsServer`. */
  'ws-server'?: WsServerHooks | undefined;
  /** Opens WebSockets as byte streams, for `wsConnect`. */
  'ws-client'?: WsClientHooks | undefined;
  /** Opens WebSockets that keep message boundaries, for `webSocket`. */
  'ws-messages'?: WsMessageHooks | undefined;
  /** Serves HTTP, for `httpServer`. */
  'http-server'?: HttpServerHooks | undefined;
}

/** The name of a feature that a backend may or may not support. */
export type Capability = keyof Hooks;

/** An event loop, with the I/O that it supports. `defineBackend` makes one. */
export interface Backend {
  /** The backend's name, such as 'node'. */
  readonly name: string;
  /** The features that the backend supports. An operation that needs another one fails with ENOTSUP. */
  readonly capabilities: ReadonlySet<Capability>;
  /** The backend's loop. Only backend authors need it. */
  readonly loop: Loop;
  /** The backend's hooks. Only backend authors need them. */
  readonly hooks: Readonly<Hooks>;
}

/**
 * Makes a backend. Its capabilities are the groups of hooks that it has. A loop belongs to the last backend defined
 * with it.
 */
export function defineBackend(name: string, loop: Loop, hooks: Hooks = {}): Backend {
  const capabilities = new Set((Object.keys(hooks) as Capability[]).filter((capability) => hooks[capability]));
  const backend: Backend = { name, capabilities, loop, hooks };
  (loop as OwnedLoop).backend = backend;
  return backend;
}

/** Other copies of core read this property too. The Loop itself never does. */
type OwnedLoop = Loop & { backend: Backend };

/** The backend that was last defined with `loop`. */
export function backendOf(loop: Loop): Backend {
  return (loop as OwnedLoop).backend;
}

export function supports(backend: Backend, capability: Capability): boolean {
  return backend.capabilities.has(capability) && backend.hooks[capability] !== undefined;
}

/** The hooks for a capability. Throws ENOTSUP if the backend lacks it. */
export function hooksFor<C extends Capability>(backend: Backend, capability: C): NonNullable<Hooks[C]> {
  if (supports(backend, capability)) return backend.hooks[capability] as NonNullable<Hooks[C]>;
  const lack = `the ${backend.name} backend has no '${capability}' capability`;
  throw new AnyEventError(
    'ENOTSUP',
    capability === 'blocking'
      ? `recv() would have to block, and ${lack}: use await, or the pure backend (@anyevent/backend-pure) outside a browser`
      : `${lack}; the node backend (@anyevent/backend-node) has it`,
  );
}
