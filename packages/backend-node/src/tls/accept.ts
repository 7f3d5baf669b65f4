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
import { Recent } from './recent.js';

/** The fatal alert unrecognized_name, as a record. */
const UNRECOGNIZED_NAME = Uint8Array.of(21, 3, 3, 0, 2, 2, 112);
const MAX_CLIENT_CHAINS = 1024;

const acceptors = new WeakMap<TlsOptions, Acceptor>();

/** Starts TLS over `wire`, as the server. Destroying `wire` frees the socket. */
export function acceptTls(wire: Duplex, options: TlsOptions, events: HandshakeEvents): void {
  const acceptor = acceptors.get(options) ?? new Acceptor(options);
  acceptors.set(options, acceptor);
  acceptor.accept(wire, events);
}

/** The server's side of every handshake with one options object. */
export class Acceptor {
  private readonly options: TlsOptions;
  private readonly onUnusable: ((error: Error) => void) | undefined;
  private readonly identities: Identities;
  /** Made at the first need, so that renewing one of many identities does not rebuild them all at once. */
  private readonly servers = new Map<Identity, Server | Error>();
  /** By the client's certificate, which is all that a resumed session holds. */
  private readonly chains = new Recent<string, Uint8Array[]>(MAX_CLIENT_CHAINS);

  /** `onUnusable` hears once of each identity that turns out to be of no use when a client asks for it. */
  constructor(options: TlsOptions, onUnusable?: (error: Error) => void) {
    this.options = options;
    this.onUnusable = onUnusable;
    this.identities = new Identities(options);
  }

  /** Throws unless every identity can be used. */
  prepare(): void {
    for (const identity of this.identities.all) this.servers.set(identity, this.createServer(identity));
  }

  accept(wire: Duplex, events: HandshakeEvents): void {
    if (this.identities.dependOnName) peekServerName(wire, (name) => this.start(wire, name, events));
    else this.start(wire, undefined, events);
  }

  private start(wire: Duplex, name: string | undefined, events: HandshakeEvents): void {
    const identity = this.identities.choose(name);
    if (!identity) {
      wire.write(UNRECOGNIZED_NAME.slice());
      const asked = name === undefined ? 'no name' : JSON.stringify(name.slice(0, 255));
      events.failed(new Error(`the client asked for ${asked}, which tlsOptions.identities lacks, and cert is not set`));
      return;
    }
    try {
      // A bare server-side TLSSocket neither checks a client's certificate nor reports a bad record; a `tls.Server` does.
      this.privateServer(identity)
        .on('secureConnection', (socket) => {
          const serverName = name ?? (socket.servername || undefined);
          events.secure(socket.on('error', events.failed), { ...describe(socket, this.chainOf(socket)), serverName });
        })
        .on('tlsClientError', (error, socket) => events.failed(refusal(socket) ?? error))
        .emit('connection', wire);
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
   * A server for one connection, since a server's events do not say which connection they are about. A real one builds a
   * context, so this one only inherits from the real server of this identity, and has listeners of its own.
   */
  private privateServer(identity: Identity): Server {
    const shared = this.sharedServer(identity);
    // Bun ties a server's 'connection' listener to that very server.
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
      // Timeouts are the caller's business, but a server must have one.
      handshakeTimeout: MAX_DELAY,
    });
  }
}

/** Node reports a certificate that it refused as a hang-up, and leaves the reason's code on the socket. */
function refusal({ authorizationError: code }: TLSSocket): Error | undefined {
  return code ? Object.assign(new Error(`the client's certificate was refused: ${code}`), { code }) : undefined;
}
