// Code that the client and server sides of a handshake share.
import type { TLSSocket } from 'node:tls';
import type { Bytes, TlsHooks, TlsInfo, TlsOptions } from '@anyevent/core/backend';

const { bun, deno } = process.versions;

/** Bun and Deno implement TLS sockets differently, so the fast paths run only on Node. */
export const IS_NODE = !bun && !deno;

/** The hook that runs TLS on a connection itself. */
export type DirectHook = NonNullable<TlsHooks['open']['direct']>;

/** `secure` is called once the peer has passed verification; `failed` also gets the socket's later errors. */
export interface HandshakeEvents {
  secure(socket: TLSSocket, info: TlsInfo): void;
  failed(error: unknown): void;
}

export function alpnSettings({ alpn }: TlsOptions): { ALPNProtocols?: string[] } {
  return alpn?.length ? { ALPNProtocols: alpn } : {};
}

/** Describes a completed handshake. The certificates are copied, because the user receives the result. */
export function describe(socket: TLSSocket, chain: readonly Uint8Array[]): TlsInfo {
  const peerChain: Bytes[] = chain.map((der) => new Uint8Array(der));
  return {
    protocol: socket.getProtocol() ?? 'unknown',
    cipher: socket.getCipher().name,
    alpn: socket.alpnProtocol || undefined,
    peerCertificate: peerChain[0],
    peerChain: peerChain.length > 0 ? peerChain : undefined,
    resumed: socket.isSessionReused(),
  };
}

/** Normalises a host name for comparison. */
export function canonicalName(name: string): string {
  return name.toLowerCase().replace(/\.$/, '');
}
