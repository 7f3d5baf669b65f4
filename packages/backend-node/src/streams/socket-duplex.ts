import type { AddressInfo } from 'node:net';
import { type Address, checkNonNegative, type Stream } from '@anyevent/core/backend';
import { MAX_DELAY } from '../host/timers.js';
import { type Done, StreamDuplex } from './stream-duplex.js';

/** A Duplex over a Stream, with the members of a connected `net.Socket` that packages use. */
export class SocketDuplex extends StreamDuplex {
  readonly connecting = false;
  readonly pending = false;
  readonly localAddress: string | undefined;
  readonly localPort: number | undefined;
  readonly localFamily: string | undefined;
  readonly remoteAddress: string | undefined;
  readonly remotePort: number | undefined;
  readonly remoteFamily: string | undefined;
  bytesRead = 0;
  bytesWritten = 0;
  timeout: number | undefined = undefined;
  private timer: NodeJS.Timeout | undefined;
  private referenced = true;

  constructor(stream: Stream) {
    super(stream, false);
    const [local, remote] = [toAddressInfo(stream.localAddress), toAddressInfo(stream.remoteAddress)];
    this.localAddress = local?.address;
    this.localPort = local?.port;
    this.localFamily = local?.family;
    this.remoteAddress = remote?.address;
    this.remotePort = remote?.port;
    this.remoteFamily = remote?.family;
    // A socket reads from the start, so it notices the peer's end even without a 'data' listener.
    this.read(0);
  }

  get readyState(): 'open' | 'readOnly' | 'writeOnly' | 'closed' {
    if (this.readable) return this.writable ? 'open' : 'readOnly';
    return this.writable ? 'writeOnly' : 'closed';
  }

  address(): Partial<AddressInfo> {
    return toAddressInfo(this.stream.localAddress) ?? {};
  }

  setNoDelay(noDelay = true): this {
    if (!this.stream.closed) this.stream.configure({ noDelay: Boolean(noDelay) });
    return this;
  }

  setKeepAlive(enable = false, delay = 0): this {
    const keepAliveDelay = enable && delay > 0 ? delay : undefined;
    if (!this.stream.closed) this.stream.configure({ keepAlive: Boolean(enable), keepAliveDelay });
    return this;
  }

  /** Emits 'timeout' after `timeout` ms without reading or writing, and leaves the socket open. 0 turns that off. */
  setTimeout(timeout: number, listener?: () => void): this {
    checkNonNegative('timeout', timeout);
    if (this.destroyed) return this;
    this.timeout = timeout;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (timeout > 0) this.timer = setTimeout(() => this.emit('timeout'), Math.min(timeout, MAX_DELAY)).unref();
    if (listener) this[timeout > 0 ? 'once' : 'off']('timeout', listener);
    return this;
  }

  ref(): this {
    this.referenced = true;
    this.reader?.ref();
    return this;
  }

  /** Stops reading from keeping the process alive. As in Node, unsent bytes still do. */
  unref(): this {
    this.referenced = false;
    this.reader?.unref();
    return this;
  }

  destroySoon(): void {
    if (this.writable) this.end();
    if (this.writableFinished) this.destroy();
    else this.once('finish', () => this.destroy());
  }

  override push(chunk: Uint8Array | null, encoding?: BufferEncoding): boolean {
    this.bytesRead += chunk?.length ?? 0;
    this.timer?.refresh();
    const wantsMore = super.push(chunk, encoding);
    // This emits 'end' if nothing is buffered, even though the socket is paused.
    if (chunk === null) this.read(0);
    return wantsMore;
  }

  /** A socket's 'close' event says whether there was an error. */
  override emit(event: string | symbol, ...args: unknown[]): boolean {
    return event === 'close' ? super.emit(event as string, Boolean(this.errored)) : super.emit(event, ...args);
  }

  override _read(): void {
    super._read();
    if (!this.referenced) this.reader?.unref();
  }

  override _write(chunk: Buffer, encoding: BufferEncoding, done: Done): void {
    this.bytesWritten += chunk.length;
    super._write(chunk, encoding, done);
  }

  /** Sends corked writes in one piece, as a socket does. */
  override _writev(writes: { chunk: Buffer }[], done: Done): void {
    this._write(Buffer.concat(writes.map(({ chunk }) => chunk)), 'binary', done);
  }

  override _destroy(error: Error | null, done: Done): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    super._destroy(error, done);
  }

  protected override wrote(): void {
    this.timer?.refresh();
  }
}

function toAddressInfo(address: Address | undefined): AddressInfo | undefined {
  if (!address || 'path' in address) return undefined;
  return { address: address.host, family: address.host.includes(':') ? 'IPv6' : 'IPv4', port: address.port };
}
