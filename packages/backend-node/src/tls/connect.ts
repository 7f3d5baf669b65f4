import type { Duplex } from 'node:stream';
import type { DetailedPeerCertificate, PeerCertificate, SecureContext } from 'node:tls';
import type { TlsOptions } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { peerChain } from './chain.js';
import { credentials } from './credentials.js';
import { alpnSettings, canonicalName, describe, type HandshakeEvents, IS_NODE } from './handshake.js';
import { LruCache } from './lru-cache.js';

const MAX_SESSIONS = 256;

/** The state that all connections with the same options object share. */
interface ClientContext {
  context: SecureContext;
  /** The latest session for each name. A resumed handshake has no certificates, so the chain is stored too. */
  sessions: LruCache<string, { session: Buffer; chain: Uint8Array[] }>;
}

const clients = new WeakMap<TlsOptions, ClientContext>();

/** Starts TLS over `transport`, as the client. Destroying `transport` frees the socket. Throws if the options are unusable. */
export function connectTls(
  transport: Duplex,
  options: TlsOptions,
  peerName: string | undefined,
  events: HandshakeEvents,
): void {
  const { context, sessions } = clientFor(options);
  // Node skips the name check when it resumes, so a session must never serve another name.
  const sessionKey = options.resume && peerName !== undefined ? canonicalName(peerName) : undefined;
  const earlier = sessionKey === undefined ? undefined : sessions.get(sessionKey);
  const tls = process.getBuiltinModule('node:tls');
  // Parsing the certificates is a tenth of a handshake, and Node has done it for the check of the name.
  let checked: DetailedPeerCertificate | undefined;
  const checkServerIdentity = (host: string, certificate: PeerCertificate): Error | undefined => {
    if (IS_NODE && 'issuerCertificate' in certificate) checked = certificate as DetailedPeerCertificate;
    return tls.checkServerIdentity(host, certificate);
  };
  const socket = tls.connect({
    socket: transport,
    secureContext: context,
    // This is always set, so that NODE_TLS_REJECT_UNAUTHORIZED has no effect.
    rejectUnauthorized: options.verify ?? true,
    checkServerIdentity,
    ...(peerName !== undefined && nameSettings(peerName)),
    ...(earlier && { session: earlier.session }),
    ...alpnSettings(options),
  });
  let chain: Uint8Array[] | undefined;
  socket.on('error', events.failed).once('secureConnect', () => {
    chain = earlier && socket.isSessionReused() ? earlier.chain : peerChain(checked ?? socket.getPeerCertificate(true));
    checked = undefined;
    events.secure(socket, describe(socket, chain));
  });
  if (sessionKey === undefined) return;
  socket.on('session', (session) => chain && sessions.set(sessionKey, { session, chain }));
  // The cached session may have caused the handshake to fail.
  socket.on('error', () => chain || sessions.delete(sessionKey));
}

/** `host` is the name that the certificate is checked against. SNI allows no IP address or final dot (RFC 6066, 3). */
function nameSettings(name: string): { host: string; servername?: string } {
  const isAddress = nodeNet().isIP(name) !== 0;
  return isAddress ? { host: name } : { host: name, servername: name.replace(/\.$/, '') };
}

function clientFor(options: TlsOptions): ClientContext {
  const client = clients.get(options) ?? {
    context: process.getBuiltinModule('node:tls').createSecureContext(credentials('connect', options)),
    sessions: new LruCache(MAX_SESSIONS),
  };
  clients.set(options, client);
  return client;
}
