import type { Address } from '../base/address.js';
import type { Bytes } from '../base/bytes.js';

/** A non-blocking stream of bytes, for an io watcher or a Handle. Only core and backends can make one. */
export interface ByteStream extends Disposable {
  /** Returns the bytes that have arrived, which the caller may keep, without waiting. Throws the stream's error. */
  read(): Bytes | 'again' | 'eof';
  /**
   * Returns how many bytes the stream accepted, which is 0 when it is full, without waiting. Throws the stream's error.
   */
  write(bytes: Uint8Array): number;
  /** Ends the write side once the accepted bytes are sent. */
  shutdown(): void;
  /** Closes the stream, as close(2) does, and stops its io watchers. */
  close(): void;
  /** The address of this end, if the stream is a socket. */
  readonly localAddress?: Address | undefined;
  /** The address of the peer, if the stream is a socket. */
  readonly remoteAddress?: Address | undefined;
}
