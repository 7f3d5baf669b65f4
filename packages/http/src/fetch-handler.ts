import {
  type AnyEventError,
  type ByteStream,
  io,
  type ReplyHeaders,
  type ServerReply,
  type ServerRequest,
} from '@anyevent/core';
import { checkFunction } from '@anyevent/core/backend';
import { inspectEncoding } from './fetched.js';

/** A Request follows its `signal` only while it lives, and an app may keep nothing but that signal. */
const keptAlive = new WeakMap<ServerRequest, Request>();

/** Lets an app that maps a standard Request to a Response, as Hono does, be the handler of `httpServer`. */
export function fetchHandler(
  app: (request: Request, source: ServerRequest) => Response | PromiseLike<Response>,
): (request: ServerRequest) => Promise<ServerReply> {
  checkFunction('app', app);
  return async (source) => {
    const upload = new Upload(source);
    const request = toRequest(source, upload);
    if (!request) return { status: 400 };
    keptAlive.set(source, request);
    let response: Response;
    try {
      response = await app(request, source);
    } catch (error) {
      throw upload.overflow ?? error;
    }
    if (!upload.overflow) return await toReply(response, source.method);
    response?.body?.cancel().catch(() => {});
    // The server knows this very error as the client's, and answers 413.
    throw upload.overflow;
  };
}

/** Undefined if a Request cannot stand for it. */
function toRequest(source: ServerRequest, upload: Upload): Request | undefined {
  const { method, target, headers, secure, signal } = source;
  if (!target.startsWith('/')) return undefined;
  // Joined as text: resolved against a base, the target '//elsewhere' would choose the host. HTTP/1.0 may name none.
  const url = `${secure ? 'https' : 'http'}://${headers.host ?? 'localhost'}${target}`;
  const isSent = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
  const body = isSent && method !== 'GET' && method !== 'HEAD' ? upload.toReadable() : null;
  try {
    const fields = Object.entries(headers) as [string, string][];
    return new Request(url, { method, headers: fields, body, signal, duplex: 'half' });
  } catch {
    return undefined;
  }
}

async function toReply(response: Response, method: string): Promise<ServerReply> {
  // By its members, as libraries bring Response classes of their own.
  if (typeof response?.status !== 'number' || typeof response.headers?.getSetCookie !== 'function') {
    throw new TypeError('the app of a fetchHandler must give a Response');
  }
  const headers: ReplyHeaders = Object.fromEntries(response.headers);
  headers['set-cookie'] = response.headers.getSetCookie();
  const { body, decoded } =
    'content-encoding' in headers ? await inspectEncoding(response) : { body: response.body, decoded: false };
  if (decoded) headers['content-encoding'] = headers['content-length'] = undefined;
  // An app drops the body for HEAD, which says nothing of the length that GET would get.
  return { status: response.status, headers, body: body ?? (method === 'HEAD' ? new ReadableStream() : null) };
}

/** A request's body for the app. It is not touched before the app reads it. */
class Upload {
  /** Set once the body has turned out to be over `maxBodySize`. */
  overflow: AnyEventError | undefined = undefined;
  private readonly source: ServerRequest;
  private stream: ByteStream | undefined = undefined;

  constructor(source: ServerRequest) {
    this.source = source;
  }

  toReadable(): ReadableStream<Uint8Array> {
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
      if ((error as AnyEventError).code === 'ENOSPC') this.overflow = error as AnyEventError;
      throw error;
    }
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
