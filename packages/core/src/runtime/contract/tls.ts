import type { Bytes } from '../base/bytes.js';
import type { AnyEventError } from '../base/errors.js';
import type { Stream } from '../stream/stream.js';
import type { Honours } from './honours.js';
import type { Reply } from './reply.js';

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
  /** A server's identities by the name that the client asks for, wildcards too. Other names get `cert` and `key`. */
  identities?:
    | Record<
        string,
        { cert: string | Uint8Array; key?: string | Uint8Array | undefined; passphrase?: string | undefined }
      >
    | undefined;
  /** An OpenSSL cipher list. Names that start with `TLS_` are for TLS 1.3, and the rest for TLS 1.2. */
  ciphers?: string | undefined;
  /** PEM. A revocation list from each authority in the peer's chain. */
  crl?: string | Uint8Array | undefined;
  /** Runs after the usual checks, before any byte passes. What it throws refuses the peer, as EPROTO. */
  checkPeer?: ((info: TlsInfo) => void) | undefined;
  /** A client resumes the sessions that this options object has had with the same name. Default false. */
  resume?: boolean | undefined;
  /** False promises that neither side goes back to plain text, so `stopTls` fails. Default true. */
  stoppable?: boolean | undefined;
}

/** The options that a hook gets only if it lists them. */
export type LaterTlsOption = 'identities' | 'ciphers' | 'crl' | 'resume';

/** What a handshake agreed. */
export interface TlsInfo {
  protocol: string;
  cipher: string;
  alpn?: string | undefined;
  /** DER. */
  peerCertificate?: Bytes | undefined;
  /** DER. The peer's certificate, and then each one that signed the one before, as far as they are known. */
  peerChain?: Bytes[] | undefined;
  /** Whether an earlier session was resumed. The peer's certificates are then that session's. */
  resumed?: boolean | undefined;
  /** On a server: the name that the client asked for. */
  serverName?: string | undefined;
}

/** For a hook that runs TLS itself: has core run `checkPeer`. Nothing is read or written until `verdict` resolves. */
export type PeerCheck = (info: TlsInfo, verdict: Reply<void>) => void;

/** For a server that runs TLS itself: its options, which the program may change while it listens. */
export interface LiveTls {
  /** Ask for each connection, and refuse it on a rejection. It is the same object until there has been a change. */
  current(reply: Reply<TlsOptions>): void;
  /** Ask after each handshake. */
  checkPeer: PeerCheck;
  /**
   * For a server that has to know before the next connection: calls `changed` inside each assignment to an option, until
   * the result is called. It misses other changes, such as a getter's, so ask `current` too.
   */
  watch?(changed: () => void): () => void;
}

/** The `tls` capability: a cipher machine with no I/O of its own. Core joins it to any stream. */
export interface TlsHooks {
  /**
   * `options` never changes, and is shared by connections: key a cache of contexts on it.
   * `peerName` has its default filled in, and is defined for every client that verifies. All names are in ASCII.
   * Core sees to `checkPeer` and `stoppable`.
   */
  open: Honours<LaterTlsOption> & { direct?: DirectTls | undefined } & ((
      request: { role: 'connect' | 'accept'; options: TlsOptions; peerName: string | undefined },
      events: TlsEvents,
    ) => TlsSession);
}

/**
 * Runs TLS that will never stop on `stream` itself, and returns the stream of plain text; or returns undefined and
 * touches nothing, and core uses `open`. It sits on that function, so a backend that replaces `open` is not bypassed.
 *
 * `unread`, and then what `stream` has received, go to the handshake. What `stream` is still sending is the result's to
 * account for. Closing either closes both. A failure of TLS is EPROTO, with the library's error as its cause.
 */
export type DirectTls = (
  request: {
    stream: Stream;
    unread: Bytes;
    role: 'connect' | 'accept';
    options: TlsOptions;
    peerName: string | undefined;
  },
  handshake: {
    /** It has succeeded. A rejection is the error that the result is to fail with. */
    secure: PeerCheck;
    /** It has failed, and so has the result. */
    failed(error: AnyEventError): void;
  },
) => Stream | undefined;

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
