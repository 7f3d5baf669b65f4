import { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import type { Server, TLSSocket } from 'node:tls';
import type { TlsHooks, TlsOptions } from '@anyevent/core/backend';
import { MAX_DELAY } from '../host/timers.js';
import { clientSettings, serverSettings } from './settings.js';

/** Which handshake to make. */
export type HandshakeRequest = Parameters<TlsHooks['open']>[0];

/** `secure` is called once the peer has passed verification; `failed` also gets the socket's later errors. */
export interface HandshakeEvents {
  secure(socket: TLSSocket): void;
  failed(error: unknown): void;
}

const servers = new WeakMap<TlsOptions, Server>();

/** Starts TLS over `wire`. Destroying `wire` frees the socket. Throws if the options are unusable. */
export function handshake(wire: Duplex, { role, options, peerName }: HandshakeRequest, events: HandshakeEvents): void {
  if (role === 'accept') accept(wire, options, events);
  else {
    const socket = process.getBuiltinModule('node:tls').connect({ ...clientSettings(options, peerName), socket: wire });
    socket.on('error', events.failed).once('secureConnect', () => events.secure(socket));
  }
}

/** A bare server-side TLSSocket neither checks a client's certificate nor reports a bad record; a `tls.Server` does. */
function accept(wire: Duplex, options: TlsOptions, events: HandshakeEvents): void {
  privateServer(options)
    .on('secureConnection', (socket) => events.secure(socket.on('error', events.failed)))
    .on('tlsClientError', (error, socket) => events.failed(refusal(socket) ?? error))
    .emit('connection', wire);
}

/**
 * A server for one connection, since a server's events do not say which connection they are about. A real one builds a
 * context, so this one only inherits from the real server of these options, and has listeners of its own.
 */
function privateServer(options: TlsOptions): Server {
  // Bun ties a server's 'connection' listener to that very server.
  if (process.versions.bun) return createServer(options);
  const shared = servers.get(options) ?? createServer(options);
  servers.set(options, shared);
  const server: Server = Object.create(shared);
  Reflect.apply(EventEmitter, server, []);
  for (const listener of shared.listeners('connection')) server.on('connection', listener as () => void);
  return server;
}

function createServer(options: TlsOptions): Server {
  // Timeouts are the Handle's business, but a server must have one.
  const settings = { ...serverSettings(options), handshakeTimeout: MAX_DELAY };
  return process.getBuiltinModule('node:tls').createServer(settings);
}

/** Node reports a certificate that it refused as a hang-up, and leaves the reason's code on the socket. */
function refusal({ authorizationError: code }: TLSSocket): Error | undefined {
  return code ? Object.assign(new Error(`the client's certificate was refused: ${code}`), { code }) : undefined;
}
