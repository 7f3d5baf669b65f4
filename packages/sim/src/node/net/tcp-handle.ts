import type { Cancel, InetAddress, Stream } from '@anyevent/core/backend';
import type { Socket } from '../../kernel/socket.js';
import type { NodeProcess } from '../base/node-process.js';
import { JSStream, streamWrap } from '../base/private-api.js';
import type { NativeRequest, SocketHandle, SocketName } from '../base/private-types.js';
import { callAsEventLoop } from '../base/task-queues.js';
import { SocketReader } from './socket-reader.js';
import { SocketWriter } from './socket-writer.js';
import { attempt, errno, errnoOf, fillName } from './system-calls.js';

const { streamBaseState, kReadBytesOrError, kBytesWritten, kLastWriteWasAsync } = streamWrap;

type WriteResult = number | object;

/**
 * C++ takes any non-zero result of `onwrite` to mean that the write is over and no callback follows. HTTP/2 then
 * continues as after a write that the kernel accepted immediately. TLS would treat the result as an error.
 */
const WRITTEN = 1;

/** A socket's `_handle` on a machine. Because it is a JSStream, OpenSSL and the HTTP parser can take it over in C++. */
export class TcpHandle extends JSStream {
  readonly proc: NodeProcess;
  /** The handle that the socket holds: this one, or TLS over it. */
  top: SocketHandle = this;
  readonly #reader: SocketReader;
  readonly #writer: SocketWriter;
  readonly #dropReference: () => void;
  #socket: Socket | undefined;
  #bound: InetAddress = { host: '0.0.0.0', port: 0 };
  #connecting: { readonly request: NativeRequest; cancel: Cancel } | undefined;
  #closed = false;
  #referenced = true;
  #writingFromJavaScript = false;

  constructor(proc: NodeProcess, accepted?: Stream) {
    super();
    this.proc = proc;
    this.#writer = new SocketWriter(proc);
    this.#reader = new SocketReader(proc, {
      data: (bytes) => callAsEventLoop(() => this.readBuffer(bytes)),
      end: () => callAsEventLoop(() => this.emitEOF()),
      // A JSStream cannot report a read error, so the error goes directly to the callback that C++ would call.
      failed: (status) => {
        streamBaseState[kReadBytesOrError] = status;
        this.top.onread();
      },
    });
    // As in libuv, a connect or a write that is under way keeps a program alive even after `unref`.
    this.#dropReference = proc.addReference(
      () => this.#connecting !== undefined || (this.#referenced && this.#reader.reading),
    );
    if (accepted) this.#attach(accepted);
  }

  bind(host: string, port: number | undefined): number {
    return attempt(() => {
      const at = { host, port: port ?? 0 };
      this.proc.host.kernel.tcpPorts.checkAvailable(at);
      this.#bound = at;
    });
  }

  bind6(address: string, port: number | undefined): number {
    return this.bind(address, port);
  }

  /** Without a port, `host` is the path of a Unix socket. */
  connect(request: NativeRequest, host: string, port?: number): number {
    const connecting = { request, cancel: undefined as Cancel };
    this.#connecting = connecting;
    const finish = this.proc.callback('poll', (status: number) => {
      if (this.#connecting !== connecting) return;
      this.#connecting = undefined;
      request.oncomplete?.(status, this, request, status === 0, status === 0);
    });
    const settle = (status: number): void => {
      connecting.cancel = undefined;
      finish(status);
    };
    const reject = (error: unknown): void => settle(errnoOf(error));
    const resolve = (stream: Stream): void => {
      this.#attach(stream);
      settle(0);
    };
    try {
      const to = { host, localAddress: this.#bound.host, localPort: this.#bound.port };
      if (port === undefined) settle(errno('ENOTSUP'));
      else connecting.cancel = this.proc.kernel.tcp.connect({ ...to, port }, { resolve, reject });
    } catch (error) {
      reject(error);
    }
    return 0;
  }

  connect6(request: NativeRequest, host: string, port: number): number {
    return this.connect(request, host, port);
  }

  close(closed?: () => void): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#dropReference();
    const connecting = this.#connecting;
    this.#connecting = undefined;
    this.#reader.close();
    this.#writer.close();
    if (!this.proc.alive) return;
    connecting?.cancel?.();
    if (this.#reader.hasUnread) this.#socket?.reset();
    this.#socket?.close();
    this.proc.later('close', () => {
      connecting?.request.oncomplete?.(errno('ECANCELED'), this, connecting.request, false, false);
      this.#writer.cancel();
    });
    if (closed) this.proc.later('close', closed);
  }

  reset(closed: () => void): number {
    this.#socket?.reset();
    this.close(closed);
    return 0;
  }

  getsockname(name: SocketName): number {
    return fillName(name, this.#socket?.localAddress ?? this.#bound);
  }

  getpeername(name: SocketName): number {
    return fillName(name, this.#socket?.remoteAddress);
  }

  hasPendingRead(): boolean {
    return this.#reader.hasUnread;
  }

  setNoDelay(): number {
    return 0;
  }

  setKeepAlive(): number {
    return 0;
  }

  ref(): void {
    this.#referenced = true;
  }

  unref(): void {
    this.#referenced = false;
  }

  hasRef(): boolean {
    return this.#referenced;
  }

  get bytesWritten(): number {
    return this.#writer.total;
  }

  get writeQueueSize(): number {
    return this.#writer.queuedBytes;
  }

  override useUserBuffer(buffer: Uint8Array): void {
    this.#reader.limit = buffer.length;
    super.useUserBuffer(buffer);
  }

  // These methods handle writes from JavaScript. A JSStream's own writes always complete later, so `write(a); write(b);
  // destroy()` would lose `b`.

  override writeBuffer(request: object | null, bytes: Uint8Array): WriteResult {
    const taken = this.#writer.tryWrite(bytes);
    const waits = taken >= 0 && taken < bytes.length;
    streamBaseState[kLastWriteWasAsync] = 0;
    this.#writingFromJavaScript = true;
    const result = waits ? super.writeBuffer(request, bytes.subarray(taken)) : Math.min(taken, 0);
    this.#writingFromJavaScript = false;
    streamBaseState[kBytesWritten] = bytes.length;
    return result;
  }

  /** Unless all chunks are buffers, each chunk is followed by its encoding. */
  writev(request: object | null, chunks: (Uint8Array | string)[], allBuffers: boolean): WriteResult {
    const buffers = chunks.flatMap((chunk, at) => {
      if (!allBuffers && at % 2 === 1) return [];
      return [typeof chunk === 'string' ? Buffer.from(chunk, chunks[at + 1] as BufferEncoding) : chunk];
    });
    return this.writeBuffer(request, Buffer.concat(buffers));
  }

  writeUtf8String(request: object | null, text: string): WriteResult {
    return this.writeBuffer(request, Buffer.from(text, 'utf8'));
  }

  writeLatin1String(request: object | null, text: string): WriteResult {
    return this.writeBuffer(request, Buffer.from(text, 'latin1'));
  }

  writeAsciiString(request: object | null, text: string): WriteResult {
    return this.writeBuffer(request, Buffer.from(text, 'ascii'));
  }

  writeUcs2String(request: object | null, text: string): WriteResult {
    return this.writeBuffer(request, Buffer.from(text, 'ucs2'));
  }

  // The JSStream calls the methods below.

  isClosing(): boolean {
    return this.#closed;
  }

  onreadstart(): number {
    this.#reader.want(true);
    return 0;
  }

  onreadstop(): number {
    this.#reader.want(false);
    return 0;
  }

  onwrite(request: object, buffers: Buffer[]): number {
    if (this.#closed) return errno('EBADF');
    let bytes: Uint8Array = Buffer.concat(buffers);
    const isHttp2 = this.top === this && !this.#writingFromJavaScript;
    if (isHttp2) {
      const taken = this.#writer.tryWrite(bytes);
      // The session sends its next frames from a real immediate. Virtual time must not move before that has run.
      this.proc.later('pending', () => {});
      if (taken < 0) return taken;
      if (taken === bytes.length) return WRITTEN;
      bytes = bytes.subarray(taken);
    }
    return this.#writer.write(bytes, (status) => callAsEventLoop(() => this.finishWrite(request, status)));
  }

  onshutdown(request: object): number {
    if (this.#closed || !this.#socket) return errno('ENOTCONN');
    this.#writer.shutdown((status) => this.finishShutdown(request, status));
    return 0;
  }

  #attach(stream: Stream): void {
    this.#socket = stream as Socket;
    this.#reader.attach(stream);
    this.#writer.attach(stream);
  }
}
