import type { Bytes } from '../base/bytes.js';
import type { AnyEventError } from '../base/errors.js';
import type { Stream } from '../stream/stream.js';
import type { Honours } from './honours.js';
import type { Reply } from './reply.js';

/**
 * The settings of a TLS client or server. Share one object between connections: it builds its TLS context once, and
 * again after a change.
 */
export interface TlsOptions {
  /** The only certificate authorities to trust, as PEM. The default is the runtime's list. */
  ca?: string | Uint8Array | undefined;
  /** The certificate, as PEM. The text may include the key and the chain too. */
  cert?: string | Uint8Array | undefined;
  /** The private key, as PEM. */
  key?: string | Uint8Array | undefined;
  /** The passphrase of an encrypted `key`. */
  passphrase?: string | undefined;
  /** The name to send in SNI and to check in the certificate. The default is the host that was connected to. */
  peerName?: string | undefined;
  /**
   * Whether to verify the peer's certificate. A client does by default. A server demands a client certificate only if
   * this is true.
   */
  verify?: boolean | undefined;
  /** The application protocols to offer with ALPN, such as 'http/1.1'. */
  alpn?: string[] | undefined;
  /** The oldest version of TLS to accept. */
  minVersion?: 'TLSv1.2' | 'TLSv1.3' | undefined;
  /** Makes an end of stream without close_notify an EPROTO error. The default is false. */
  requireCloseNotify?: boolean | undefined;
  /**
   * A server's certificates, by the name that the client asks for. Names may be wildcards. Other names get `cert` and
   * `key`.
   */
  identities?:
    | Record<
        string,
        {
          /** The certificate, as PEM. The text may include the key and the chain too. */
          cert: string | Uint8Array;
          /** The private key, as PEM. */
          key?: string | Uint8Array | undefined;
          /** The passphrase of an encrypted `key`. */
          passphrase?: string | undefined;
        }
      >
    | undefined;
  /** An OpenSSL cipher list. Names that start with `TLS_` are for TLS 1.3, and the rest for TLS 1.2. */
  ciphers?: string | undefined;
  /** A revocation list from each authority in the peer's chain, as PEM. */
  crl?: string | Uint8Array | undefined;
  /** Runs after the usual checks, before any data is exchanged. If it throws, the peer is refused with EPROTO. */
  checkPeer?: ((info: TlsInfo) => void) | undefined;
  /** Lets a client resume earlier sessions of this options object with the same name. The default is false. */
  resume?: boolean | undefined;
  /**
   * False promises that neither side returns to plain text, which is faster, and makes `stopTls` fail. The default is
   * true.
   */
  stoppable?: boolean | undefined;
}

/** The TLS options that a hook receives only if it lists them in `honours`. */
export type LaterTlsOption = 'identities' | 'ciphers' | 'crl' | 'resume';

/** The result of a TLS handshake. */
export interface TlsInfo {
  /** The version of TLS, such as 'TLSv1.3'. */
  protocol: string;
  /** OpenSSL's name for the cipher suite. */
  cipher: string;
  /** The application protocol that ALPN selected, if any. */
  alpn?: string | undefined;
  /** The peer's certificate, as DER. */
  peerCertificate?: Bytes | undefined;
  /** The peer's certificate, followed by each known issuer in order, as DER. */
  peerChain?: Bytes[] | undefined;
  /** Whether an earlier session was resumed. The peer's certificates are then that session's. */
  resumed?: boolean | undefined;
  /** On a server: the name that the client asked for. */
  serverName?: string | undefined;
}

/**
 * Lets a hook that runs TLS itself ask core to run `checkPeer`. The hook must not read or write until `verdict`
 * resolves.
 */
export type PeerCheck = (info: TlsInfo, verdict: Reply<void>) => void;

/** The options of a server that runs TLS itself. The program may change them while the server listens. */
export interface LiveTls {
  /**
   * Call this for each connection, and refuse the connection if it rejects. It returns the same object until an option
   * changes.
   */
  current(reply: Reply<TlsOptions>): void;
  /** Call this after each handshake. */
  checkPeer: PeerCheck;
  /**
   * Calls `changed` inside each assignment to an option, until the returned function is called. It is for a server that
   * must know before the next connection. It misses other changes, such as a getter's, so call `current` too.
   */
  watch?(changed: () => void): () => void;
}

/** The `tls` capability: a TLS session that does no I/O itself. Core connects it to any stream. */
export interface TlsHooks {
  /**
   * Starts a session. `options` never changes and is shared by connections, so it can key a cache of contexts.
   * `peerName` is defined for every client that verifies, and all names are ASCII. Core implements `checkPeer` and
   * `stoppable`.
   */
  open: Honours<LaterTlsOption> & {
    /** An optional, faster way to run TLS on the backend's own streams. */
    direct?: DirectTls | undefined;
  } & ((
      request: {
        /** 'connect' for a client, and 'accept' for a server. */
        role: 'connect' | 'accept';
        /** The settings of the session. */
        options: TlsOptions;
        /** The name that a client sends in SNI, and checks in the certificate. */
        peerName: string | undefined;
      },
      events: TlsEvents,
    ) => TlsSession);
}

/**
 * Runs TLS directly on `stream`, when it will never be stopped, and returns the stream of plain text. It may instead
 * return undefined without touching anything, and core then uses `open`. It is a property of `open`, so that a backend
 * which replaces `open` is not bypassed.
 *
 * The handshake reads `unread` first, and then what `stream` has received. The returned stream takes over the tracking
 * of what `stream` is still sending. Closing either stream closes both. A TLS failure is EPROTO, with the TLS library's
 * error as its cause.
 */
export type DirectTls = (
  request: {
    /** The open stream that is to carry the cipher text. */
    stream: Stream;
    /** The bytes that core has read from `stream` and not consumed. */
    unread: Bytes;
    /** 'connect' for a client, and 'accept' for a server. */
    role: 'connect' | 'accept';
    /** The settings of the session. */
    options: TlsOptions;
    /** The name that a client sends in SNI, and checks in the certificate. */
    peerName: string | undefined;
  },
  handshake: {
    /** Reports that the handshake succeeded. If the verdict rejects, the stream must fail with that error. */
    secure: PeerCheck;
    /** Reports that the handshake failed, and the stream with it. */
    failed(error: AnyEventError): void;
  },
) => Stream | undefined;

/** One TLS connection. The session may keep the bytes that it is given. */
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

/** The events of a session, which it reports in order, at any time. Core may keep the bytes. */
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
