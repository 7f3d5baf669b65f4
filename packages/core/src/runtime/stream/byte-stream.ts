import type { Address } from '../base/address.js';
import type { Bytes } from '../base/bytes.js';

/** What an io watcher watches and a Handle wraps. Made only by core or a backend: any other object is a TypeError. */
export interface ByteStream extends Disposable {
  /** Never waits. The bytes are the caller's to keep. Throws the stream's error. */
  read(): Bytes | 'again' | 'eof';
  /** Never waits. Returns how many bytes it took, 0 when full. Throws the stream's error. */
  write(bytes: Uint8Array): number;
  /** Ends the write side after what was taken. */
  shutdown(): void;
  /** As close(2). Stops the stream's io watchers. */
  close(): void;
  readonly localAddress?: Address | undefined;
  readonly remoteAddress?: Address | undefined;
}
