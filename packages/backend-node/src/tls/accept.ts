import { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import type { Server, TLSSocket } from 'node:tls';
import type { TlsOptions } from '@anyevent/core/backend';
import { MAX_DELAY } from '../host/timers.js';
import { peerChain } from './chain.js';
import { peekServerName } from './client-hello.js';
import { credentials, type Identity } from './credentials.js';
import { alpnSettings, describe, type HandshakeEvents } from './handshake.js';
import { Identities } from './identities.js';
import { LruCache } from './lru-cache.js';

/** The fatal alert unrecognized_name, as a record. */
const UNRECOGNIZED_NAME = Uint8Array.of(21, 3, 3, 0, 2, 2, 112);
const MAX_CLIENT_CHAINS = 1024;

const acceptors = new WeakMap<TlsOptions, Acceptor>();

/** Starts TLS over `transport`, as the server. Destroying `transport` frees the socket. */
export function acceptTls(transport: Duplex, options: TlsOptions, events: HandshakeEvents): void {
  const acceptor = acceptors.get(options) ?? new Acceptor(options);
  acceptors.set(options, acceptor);
  acceptor.accept(transport, events);
}

/** The server's side of every handshake with one options object. */
export class Acceptor {
  private readonly options: TlsOptions;
  private readonly onUnusable: ((error: Error) => void) | undefined;
  private readonly identities: Identities;
  /** Servers are created lazily, so that renewing one of many identities does not rebuild them all at once. */
  private readonly servers = new Map<Identity, Server | Error>();
  /** Client chains, keyed by the client's certificate, which is all that a resumed session holds. */
  private readonly chains = new LruCache<string, Uint8Array[]>(MAX_CLIENT_CHAINS);

  /** `onUnusable` is called once for each identity that proves invalid when a client asks for it. */
  constructor(options: TlsOptions, onUnusable?: (error: Error) => void) {
    this.options = options;
    this.onUnusable = onUnusable;
    this.identities = new Identities(options);
  }

  /** Throws unless every identity can be used. */
  prepare(): void {
    for (const identity of this.identities.all) this.servers.set(identity, this.createServer(identity));
  }

  accept(transport: Duplex, events: HandshakeEvents): void {
    if (this.identities.dependOnName) peekServerName(transport, (name) => this.start(transport, name, events));
    else this.start(transport, undefined, events);
  }

  private start(transport: Duplex, name: string | undefined, events: HandshakeEvents): void {
    const identity = this.identities.choose(name);
    if (!identity) {
      transport.write(UNRECOGNIZED_NAME.slice());
      const asked = name === undefined ? 'no name' : JSON.stringify(name.slice(0, 255));
      events.failed(new Error(`the client asked for ${asked}, which tlsOptions.identities lacks, and cert is not set`));
      return;
    }
    try {
      // A bare server-side TLSSocket neither checks a client's certificate nor reports a bad record; a `tls.Server` does.
      this.perConnectionServer(identity)
        .on('secureConnection', (socket) => {
          const serverName = name ?? (socket.servername || undefined);
          events.secure(socket.on('error', events.failed), { ...describe(socket, this.chainOf(socket)), serverName });
        })
        .on('tlsClientError', (error, socket) => events.failed(certificateError(socket) ?? error))
        .emit('connection', transport);
    } catch (error) {
      events.failed(error);
    }
  }

  private chainOf(socket: TLSSocket): Uint8Array[] {
    if (!this.options.verify) return [];
    const found = peerChain(socket.getPeerCertificate(true));
    const key = Buffer.from(found[0] ?? []).toString('latin1');
    const chain = (socket.isSessionReused() && this.chains.get(key)) || found;
    this.chains.set(key, chain);
    return chain;
  }

  /**
   * Returns a server for one connection, because a server's events do not identify the connection. A real server would
   * build a new context, so this one inherits from the identity's shared server and has only its own listeners.
   */
  private perConnectionServer(identity: Identity): Server {
    const shared = this.sharedServer(identity);
    // Bun ties a server's 'connection' listener to that server instance.
    if (process.versions.bun) return this.createServer(identity);
    const server: Server = Object.create(shared);
    Reflect.apply(EventEmitter, server, []);
    for (const listener of shared.listeners('connection')) server.on('connection', listener as () => void);
    return server;
  }

  private sharedServer(identity: Identity): Server {
    let server = this.servers.get(identity);
    try {
      server ??= this.createServer(identity);
    } catch (error) {
      server = error as Error;
      this.onUnusable?.(server);
    }
    this.servers.set(identity, server);
    if (server instanceof EventEmitter) return server;
    throw server;
  }

  private createServer(identity: Identity): Server {
    const { options } = this;
    return process.getBuiltinModule('node:tls').createServer({
      ...credentials('accept', options, identity),
      ...alpnSettings(options),
      requestCert: options.verify ?? false,
      rejectUnauthorized: true,
      // The caller enforces the timeout, but `tls.Server` requires one.
      handshakeTimeout: MAX_DELAY,
    });
  }
}

/** Node reports a certificate that it rejected as a hang-up, and leaves the reason's code on the socket. */
function certificateError({ authorizationError: code }: TLSSocket): Error | undefined {
  return code ? Object.assign(new Error(`the client's certificate was refused: ${code}`), { code }) : undefined;
}
