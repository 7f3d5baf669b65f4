import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import type { Server, TLSSocket } from 'node:tls';
import type { TlsHooks, TlsOptions } from '@anyevent/core/backend';
import { clientSettings, serverSettings } from './settings.js';

/** Which handshake to make. */
export type HandshakeRequest = Parameters<TlsHooks['open']>[0];

/** `secure` is called once the peer has passed verification; `failed` also gets the socket's later errors. */
export interface HandshakeEvents {
  secure(socket: TLSSocket): void;
  failed(error: unknown): void;
}

/** Timeouts are the Handle's business, but a `tls.Server` must have one. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

const servers = new WeakMap<TlsOptions, Server>();

/** Starts TLS over `wire`. Destroying `wire` frees the socket. Throws if the options are unusable. */
export function handshake(wire: Duplex, { role, options, peerName }: HandshakeRequest, events: HandshakeEvents): void {
  if (role === 'accept') accept(wire, serverFor(options), events);
  else {
    const socket = process.getBuiltinModule('node:tls').connect({ ...clientSettings(options, peerName), socket: wire });
    socket.on('error', events.failed).once('secureConnect', () => events.secure(socket));
  }
}

/**
 * A bare server-side TLSSocket neither checks a client's certificate nor reports a bad record, so this takes a
 * `tls.Server`. Its events do not say which connection they are about, and each server builds a context. So each
 * connection goes to an object that inherits from the one shared server, and has an `emit` of its own.
 */
function accept(wire: Duplex, server: EventEmitter, events: HandshakeEvents): void {
  const emit = (event: string, ...args: unknown[]): void => {
    if (event === 'secureConnection') events.secure((args[0] as TLSSocket).on('error', events.failed));
    else if (event === 'tlsClientError') events.failed(refusal(args[1] as TLSSocket) ?? args[0]);
  };
  server.emit.call(Object.create(server, { emit: { value: emit } }), 'connection', wire);
}

function serverFor(options: TlsOptions): Server {
  let server = servers.get(options);
  if (!server) {
    const settings = { ...serverSettings(options), handshakeTimeout: LONGEST_TIMEOUT };
    server = process.getBuiltinModule('node:tls').createServer(settings);
    servers.set(options, server);
  }
  return server;
}

/** Node reports a certificate that it refused as a hang-up, and leaves the reason's code on the socket. */
function refusal({ authorizationError: code }: TLSSocket): Error | undefined {
  return code ? Object.assign(new Error(`the client's certificate was refused: ${code}`), { code }) : undefined;
}
