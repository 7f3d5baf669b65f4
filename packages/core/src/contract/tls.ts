import type { Bytes } from '../base/bytes.js';

/** One options object builds its TLS context once, and again after a change, so share it between connections. */
export interface TlsOptions {
  /** PEM. The only authorities to trust; default: the host's. */
  ca?: string | Uint8Array | undefined;
  /** PEM. It may hold the key and the chain too. */
  cert?: string | Uint8Array | undefined;
  /** PEM. */
  key?: string | Uint8Array | undefined;
  passphrase?: string | undefined;
  /** For SNI and the name check; default: the host connected to. */
  peerName?: string | undefined;
  /** Client: default true. Server: true demands a client certificate; default false. */
  verify?: boolean | undefined;
  alpn?: string[] | undefined;
  minVersion?: 'TLSv1.2' | 'TLSv1.3' | undefined;
  /** An end of stream without close_notify is then EPROTO. Default false. */
  requireCloseNotify?: boolean | undefined;
}

/** What a handshake agreed. */
export interface TlsInfo {
  protocol: string;
  cipher: string;
  alpn?: string | undefined;
  /** DER. */
  peerCertificate?: Bytes | undefined;
}

/** The `tls` capability: a cipher machine with no I/O of its own. Core joins it to any stream. */
export interface TlsHooks {
  /**
   * `options` never changes, and is shared by connections: key a cache of contexts on it.
   * `peerName` has its default filled in, and is defined for every client that verifies.
   */
  open(
    request: { role: 'connect' | 'accept'; options: TlsOptions; peerName: string | undefined },
    events: TlsEvents,
  ): TlsSession;
}

/** One TLS connection. It may keep the bytes that it is given. */
export interface TlsSession {
  /** Takes bytes from the peer. Each call is answered by `decrypted`. */
  decrypt(bytes: Bytes): void;
  /** Takes bytes for the peer, only after `secure`. Each call is answered by `encrypted`. */
  encrypt(bytes: Bytes): void;
  /** Sends close_notify after all earlier bytes, only after `secure`. It is answered by `encrypted`. */
  end(): void;
  /** Frees the session. No event follows. */
  destroy(): void;
}

/** What a session reports, in order, at any time. The bytes are core's to keep. */
export interface TlsEvents {
  /** The handshake succeeded, and the peer passed verification. */
  secure(info: TlsInfo): void;
  /** Bytes to send to the peer. */
  cipherText(bytes: Bytes): void;
  /** Bytes that the peer sent. */
  plainText(bytes: Bytes): void;
  /** The peer sent close_notify. The session can still encrypt. */
  closeNotify(): void;
  /** Every event that the oldest unanswered `decrypt` call caused has been reported. */
  decrypted(): void;
  /** All the cipher text of the oldest unanswered `encrypt` or `end` call has been reported. */
  encrypted(): void;
  /** TLS failed with the library's `error`. Report an alert's cipher text first. No event follows. */
  failed(error: unknown): void;
}
