import type { Socket } from 'node:net';
import type { Duplex, Readable, Writable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { type Address, AnyEventError, type Loop, type SocketOptions, toAnyEventError } from '@anyevent/core/backend';
import { copyChunk } from './chunks.js';
import { NodeStream } from './node-stream.js';
import { unref } from './pipe-stream.js';
import { configureSocket, inetAddress } from './socket-stream.js';

/** Wraps any Duplex. Unlike our own sockets, a Duplex may emit inside any call, and may keep or reuse chunks. */
export class DuplexStream extends NodeStream {
  /** The socket members exist only if the Duplex is a socket. */
  private readonly duplex: Duplex & Partial<Omit<Socket, keyof Duplex>>;

  /** True after a write to a Duplex that may still buffer bytes after the callback, as anything but a socket may. */
  private mayHoldBytes = false;

  constructor(loop: Loop, duplex: Duplex) {
    super(loop, duplex, duplex);
    this.duplex = duplex;
    duplex.allowHalfOpen = true;
    unref(duplex.pause());
    this.adopt();
    if (duplex.readableEnded) this.receiveEnd();
    if (duplex.destroyed || duplex.errored) this.onSideClosed(duplex, duplex.errored);
    else if (!duplex.writable) this.failWrites(new AnyEventError('EPIPE', "the Duplex's write side has ended"));
  }

  get kind(): 'socket' | 'pipe' {
    return this.duplex.setNoDelay ? 'socket' : 'pipe';
  }

  override get localAddress(): Address | undefined {
    return inetAddress(this.duplex.localAddress, this.duplex.localPort);
  }

  override get remoteAddress(): Address | undefined {
    return inetAddress(this.duplex.remoteAddress, this.duplex.remotePort);
  }

  override configure(options: SocketOptions): void {
    configureSocket(this.duplex, options);
  }

  protected override deliver(chunk: unknown): boolean {
    if (typeof chunk === 'string' || isUint8Array(chunk)) return this.receive(copyChunk(chunk, this.duplex));
    this.failReads(new AnyEventError('EBADMSG', `the Duplex must give bytes or text, and gave ${typeof chunk}`));
    return false;
  }

  /** A Duplex's `_write` may throw, and Node lets that through. */
  protected override send(bytes: Uint8Array): number {
    this.mayHoldBytes = this.kind === 'pipe';
    try {
      return super.send(bytes);
    } catch (cause) {
      const error = toAnyEventError(cause);
      this.duplex.destroy(error);
      return this.refuseWrite(error);
    }
  }

  protected override sendBorrowed(bytes: Uint8Array): number {
    return this.send(bytes);
  }

  protected override sendEnd(): void {
    if (!this.duplex.writable) return;
    if (this.mayHoldBytes) this.awaitFinish();
    this.duplex.end();
  }

  /** Buffered bytes are lost if the Duplex fails, but not if it is destroyed because one of its parts has ended. */
  protected override onSideClosed(side: Readable | Writable, error: unknown): void {
    super.onSideClosed(side, error);
    const { code } = (error ?? {}) as NodeJS.ErrnoException;
    const failed = error && code !== 'ABORT_ERR' && code !== 'ERR_STREAM_PREMATURE_CLOSE';
    if (failed && this.mayHoldBytes) this.countTaken();
  }

  /** Only 'finish' shows that all buffered bytes have been sent, so it is awaited like a write's callback. */
  private awaitFinish(): void {
    this.expectCallback();
    this.countTaken();
    this.duplex.once('finish', () => {
      this.mayHoldBytes = false;
      this.callbackDone();
    });
  }

  /** A compressor or a TLS socket holds bytes back until it is ended, and `destroy` would drop them. */
  protected override release(linger: number): void {
    this.sendEnd();
    super.release(linger);
  }
}
