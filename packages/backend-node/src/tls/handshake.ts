// What the two sides of a handshake have in common.
import type { TLSSocket } from 'node:tls';
import type { Bytes, TlsHooks, TlsInfo, TlsOptions } from '@anyevent/core/backend';

const { bun, deno } = process.versions;

/** Bun's and Deno's TLS sockets are of another make, so the shortcuts are not for them. */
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

/** The result has copies of the certificates, as it goes to the user. */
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

/** One spelling for each host's name, for comparing. */
export function canonicalName(name: string): string {
  return name.toLowerCase().replace(/\.$/, '');
}
