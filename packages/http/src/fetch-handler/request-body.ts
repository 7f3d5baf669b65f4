import { type AnyEventError, type ByteStream, type Bytes, io, type ServerRequest } from '@anyevent/core';

/** A request's body for the app. Nothing is read before the app asks for it. */
export class RequestBody {
  /** Set once the body has turned out to be over `maxBodySize`. */
  overflow: AnyEventError | undefined = undefined;
  private readonly source: ServerRequest;
  private stream: ByteStream | undefined = undefined;

  constructor(source: ServerRequest) {
    this.source = source;
  }

  /** Whether the client has sent a body that a Request can carry. */
  get exists(): boolean {
    const { method, headers } = this.source;
    if (method === 'GET' || method === 'HEAD') return false;
    return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
  }

  /** Reads the whole body, and resolves to what `convert` makes of it. */
  readAll<T>(convert: (bytes: Bytes) => T): Promise<T> {
    return this.source.body().then(convert, (error) => this.rethrow(error));
  }

  toStream(): ReadableStream<Uint8Array> {
    return new ReadableStream(
      { pull: (controller) => this.pull(controller), cancel: () => this.stream?.close() },
      { highWaterMark: 0 },
    );
  }

  private async pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    this.stream ??= this.source.stream();
    const { stream } = this;
    try {
      let piece = stream.read();
      for (; piece === 'again'; piece = stream.read()) await readable(stream);
      if (piece === 'eof') controller.close();
      else controller.enqueue(piece);
    } catch (error) {
      this.rethrow(error);
    }
  }

  private rethrow(error: unknown): never {
    if ((error as AnyEventError).code === 'ENOSPC') this.overflow = error as AnyEventError;
    throw error;
  }
}

function readable(stream: ByteStream): Promise<void> {
  return new Promise((resolve) => {
    io(stream, 'r', (watcher) => {
      watcher.stop();
      resolve();
    });
  });
}
