import type { ByteStream, Bytes, Loop } from '../../runtime/index.js';
import {
  AnyEventError,
  checkInteger,
  checkOptions,
  currentBackend,
  type OptionChecks,
  Stream,
} from '../../runtime/index.js';

class MemoryStream extends Stream {
  peer!: MemoryStream;
  private readonly capacity: number;

  constructor(loop: Loop, capacity: number) {
    super(loop);
    this.capacity = capacity;
  }

  get kind(): 'memory' {
    return 'memory';
  }

  override read(): Bytes | 'again' | 'eof' {
    const result = super.read();
    this.peer.changed();
    return result;
  }

  protected get hasRoom(): boolean {
    return this.peer.unread < this.capacity;
  }

  protected send(bytes: Uint8Array): number {
    const taken = new Uint8Array(bytes.subarray(0, this.capacity - this.peer.unread));
    this.peer.receive(taken);
    return taken.length;
  }

  protected sendEnd(): void {
    this.peer.receiveEnd();
  }

  protected release(): void {
    this.peer.receiveEnd();
    if (!this.peer.closed) this.peer.failWrites(new AnyEventError('EPIPE', 'the other end of the pair is closed'));
  }
}

const OPTIONS: OptionChecks = { capacity: (name, value) => value === Infinity || checkInteger(name, value, 1) };

/** Returns two connected in-memory streams. Each direction buffers at most `capacity` bytes (64 KiB by default). */
export function socketPair(options?: {
  /** The most bytes that each direction buffers. The default is 64 KiB. */
  capacity?: number | undefined;
}): [ByteStream, ByteStream] {
  checkOptions('options', options, OPTIONS);
  const { loop } = currentBackend();
  const capacity = options?.capacity ?? 64 * 1024;
  const [near, far] = [new MemoryStream(loop, capacity), new MemoryStream(loop, capacity)];
  near.peer = far;
  far.peer = near;
  return [near, far];
}
