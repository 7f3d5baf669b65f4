import { AnyEventError, condvar, coroutine, type Future } from '@anyevent/core';
import { whenAborted } from './abort.js';
import { toLatin1 } from './bytes.js';
import { Decoder, isDecodable } from './coding/decoder.js';
import { Connection, type Steps } from './connection/connection.js';
import { originPoolIn } from './connection/pool.js';
import { proxyFor } from './connection/proxy.js';
import { destinationOf, type Route } from './connection/route.js';
import { hasCode } from './errors.js';
import { type HttpOptions, takeOptions } from './options.js';
import { formatHead } from './request/format.js';
import { redirect } from './request/redirect.js';
import { type ClientRequest, createRequest, isRepeatable } from './request/request.js';
import { Upload } from './request/upload.js';
import { type Framing, framingOf, readerOf } from './response/framing.js';
import { HeadParser, type ResponseHead } from './response/head.js';
import { asksToClose, keepAliveTime } from './response/persistence.js';
import type { HttpResponse } from './response/response.js';
import { BodySink } from './response/sink.js';

const DEFAULT_TIMEOUT = 300_000;
const DEFAULT_MAX_REDIRECTS = 10;
/** The key of an internal method of core's condvars. If core lacks it, messages are only less specific. */
const PRODUCED_BY = Symbol.for('anyevent.v1.produced-by');

/**
 * Makes an HTTP/1.1 request, and resolves to the response whatever its status. It fails on a transport error, a
 * truncated body or an exceeded limit. Cancelling the Future has the same effect as aborting `signal`.
 */
export function httpRequest(url: string | URL, options: HttpOptions = {}): Future<HttpResponse> {
  const transfer = new Transfer(takeOptions(options));
  const request = createRequest(url, options);
  const work = coroutine(() => transfer.run(request));
  const { result } = transfer;
  // This tells core what the condvar waits for, so that timeout and deadlock messages can name it.
  Reflect.get(result, PRODUCED_BY)?.call(result, work, () => `the response from ${request.url.origin}`);
  return result;
}

/** One call of `httpRequest`. It runs as a coroutine, so it keeps its caller's async context on a reused connection. */
class Transfer {
  /** This Future is separate from the coroutine's, so that an abort or a cancellation takes effect synchronously. */
  readonly result = condvar<HttpResponse>({ onCancel: () => this.cancel() });
  private readonly options: HttpOptions;
  private readonly timeout: number;
  /** The wait for a connection, if the request had to queue in the pool. */
  private pendingSlot: Future<Connection> | undefined;
  /** The pool slot that the request holds. */
  private connection: Connection | undefined;
  /** A streamed body, until it is sent, dropped, or continues in the background. */
  private upload: Upload | undefined;
  /** Aborts an upload that continues in the background. */
  private abortUpload: (() => void) | undefined;
  private unsubscribe: (() => void) | undefined;

  constructor(options: HttpOptions) {
    this.options = options;
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
  }

  *run(request: ClientRequest): Steps<void> {
    const { signal } = this.options;
    if (request.body instanceof Upload) this.upload = request.body;
    if (signal?.aborted) return this.fail(signal.reason);
    this.unsubscribe = signal && whenAborted(signal, () => this.fail(signal.reason));
    try {
      const response = yield* this.follow(request);
      this.unsubscribe?.();
      this.result.send(response);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    // The caller asked for this failure, so it must not be logged as unhandled.
    if (this.options.signal?.aborted && !this.result.ready) this.result.cb(() => {});
    this.stop();
    this.result.croak(error);
  }

  private cancel(): void {
    this.abortUpload?.();
    this.stop();
  }

  private stop(): void {
    // If a connection has just been granted, the coroutine sees that the request has ended, and releases it.
    this.pendingSlot?.cancel();
    this.unsubscribe?.();
    this.upload?.stop();
    this.connection?.destroy();
    this.release();
  }

  private *follow(first: ClientRequest): Steps<HttpResponse> {
    const { cookieJar, maxRedirects = DEFAULT_MAX_REDIRECTS } = this.options;
    for (let request = first, redirects = 0; ; redirects++) {
      const route = this.routeOf(request);
      const slot = originPoolIn(this.options.pool, destinationOf(route)).acquire(route);
      this.pendingSlot = slot instanceof Connection ? undefined : slot;
      const connection = slot instanceof Connection ? slot : yield* slot;
      this.connection = connection;
      const head = yield* this.exchange(connection, request, route);
      for (const cookie of head.setCookie) cookieJar?.setCookieSync(cookie, request.url.href, { ignoreError: true });
      this.checkRunning();

      const framing = framingOf(request.method, head);
      const next = maxRedirects > 0 ? redirect(request, head) : undefined;
      if (!next) return yield* this.receive(connection, request, head, framing);
      if (redirects === maxRedirects) {
        const message = `${first.url.origin} led to more than ${maxRedirects} redirects (maxRedirects)`;
        throw new AnyEventError('ELOOP', message);
      }
      // A redirect's body is not worth waiting for, so the connection is kept only if the whole body has arrived.
      framing.step(connection.handle.readBuffer);
      this.finishExchange(request, head, framing);
      request = next;
    }
  }

  private routeOf(request: ClientRequest): Route {
    const { url } = request;
    const secure = url.protocol === 'https:';
    const { socketPath, tlsOptions } = this.options;
    const proxy = socketPath === undefined ? this.options.proxy : false;
    return {
      url,
      secure,
      socketPath,
      proxy: proxyFor(url, proxy, request.fields.get('proxy-authorization')?.value),
      tlsOptions: secure ? tlsOptions : undefined,
    };
  }

  /** Sends the request, and reads the response's head. */
  private *exchange(connection: Connection, request: ClientRequest, route: Route): Steps<ResponseHead> {
    this.checkRunning();
    const reused = yield* connection.reuse(route, this.timeout);
    this.checkRunning();
    if (!reused) yield* connection.open(route, this.timeout);

    const cookies = this.options.cookieJar?.getCookieStringSync(request.url.href);
    this.checkRunning();
    this.send(connection, toLatin1(formatHead(request, route.secure ? undefined : route.proxy, cookies)), request.body);
    const parser = new HeadParser();
    try {
      return yield* connection.readHead(parser);
    } catch (error) {
      // The server may have closed the idle connection while the request was in transit.
      const stale = reused && !parser.started && hasCode(error, 'EPIPE', 'ECONNRESET', 'ECONNABORTED', 'EPROTO');
      if (!stale || !isRepeatable(request)) throw error;
    }
    this.checkRunning();
    connection.destroy();
    return yield* this.exchange(connection, request, route);
  }

  private send(connection: Connection, head: Uint8Array | string, body: ClientRequest['body']): void {
    if (body instanceof Upload) {
      body.start(connection, head, (error) => this.fail(error));
    } else {
      connection.handle.pushWrite(head);
      if (body) connection.handle.pushWrite(body);
    }
  }

  /** Reads the final response's body. */
  private *receive(
    connection: Connection,
    request: ClientRequest,
    head: ResponseHead,
    framing: Framing,
  ): Steps<HttpResponse> {
    const { status, reason, headers, setCookie } = head;
    const publicHead = { url: request.url.href, status, ok: status >= 200 && status < 300, reason, headers, setCookie };
    const { onHeader, onBody } = this.options;
    onHeader?.(publicHead);
    if (onHeader) yield* this.afterCallback();

    const sink = new BodySink(publicHead, this.options);
    const coding = headers['content-encoding'];
    const decodes = coding !== undefined && request.decompress && isDecodable(head);
    const decoder = framing.done ? undefined : Decoder.for(head, decodes ? coding : undefined);
    if (framing.done) this.finishExchange(request, head, framing);
    while (this.connection) {
      if (!decoder) sink.expect(framing.announced);
      // A small body usually arrives with its head, and needs no wait.
      const bytes = framing.step(connection.handle.readBuffer) ?? (yield* connection.read(readerOf(framing)));
      this.checkRunning();
      if (!bytes && framing.kind !== 'close') throw connection.truncatedError(describeTruncation(framing));
      // The connection is released before the last chunk goes to `onBody`, which may be slow or make requests itself.
      if (!bytes || framing.done) this.finishExchange(request, head, framing);
      if (!bytes) break;
      const more = framing.kind === 'length' && !decoder ? framing.announced : Infinity;
      for (const piece of decoder ? decoder.write(bytes) : [bytes]) {
        const pause = sink.write(piece, more);
        if (onBody) yield* this.afterCallback(pause);
      }
    }
    decoder?.end();
    return sink.finish(decodes ? undefined : coding);
  }

  /** Waits for what a callback returned. Neither that wait nor the callback's run time counts towards the timeout. */
  private *afterCallback(pause?: Future<unknown>): Steps<void> {
    const inactivity = this.connection?.inactivity;
    if (pause) yield* inactivity?.exempt(pause) ?? pause;
    else inactivity?.restart();
    this.checkRunning();
  }

  /** Returns the connection to the pool, and keeps it open if it can serve another request. */
  private finishExchange(request: ClientRequest, head: ResponseHead, framing: Framing): void {
    const { connection } = this;
    if (!connection) return;
    this.settleUpload(connection, request, head);
    const reusable = framing.done && !asksToClose(request.fields.get('connection')?.value);
    connection.keepAliveTime = reusable ? keepAliveTime(head) : 0;
    if (connection.keepAliveTime === 0) connection.destroy();
    this.release();
  }

  /** Finishes the upload if the server accepted the request before reading all of it, and stops it otherwise. */
  private settleUpload(connection: Connection, { url }: ClientRequest, { status }: ResponseHead): void {
    const { upload } = this;
    this.upload = undefined;
    if (!upload || upload.sent) {
      if (connection.handle.writeBuffered > 0 && status < 300) connection.detach()[Symbol.dispose]();
    } else if (status >= 200 && status < 300) {
      this.abortUpload = upload.finishInBackground(connection.detach(), url.origin, this.options.signal);
    } else {
      upload.stop();
      connection.destroy();
    }
  }

  private release(): void {
    const { connection } = this;
    this.connection = undefined;
    connection?.owner.release(connection);
  }

  /** Throws if the request has ended. An abort, a cancellation or a failed upload can occur in any wait or callback. */
  private checkRunning(): void {
    this.options.signal?.throwIfAborted();
    if (this.result.ready) throw new AnyEventError('ECANCELED', 'the request has failed');
  }
}

function describeTruncation({ kind, announced }: Framing): string {
  return kind === 'length' ? `with ${announced} of the body's bytes missing` : "before the body's last chunk";
}
