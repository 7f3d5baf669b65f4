import { AnyEventError, condvar, coroutine, type Future } from '@anyevent/core';
import { whenAborted } from './abort.js';
import { toLatin1 } from './bytes.js';
import { Decoder, isDecodable } from './coding/decoder.js';
import { Connection, type Steps } from './connection/connection.js';
import { hostIn } from './connection/pool.js';
import { proxyFor } from './connection/proxy.js';
import { destinationOf, type Route } from './connection/route.js';
import { hasCode } from './errors.js';
import { type HttpOptions, takeOptions } from './options.js';
import { nameProducer } from './producer.js';
import { formatHead } from './request/format.js';
import { redirect } from './request/redirect.js';
import { createRequest, isRepeatable, type Request } from './request/request.js';
import { Upload } from './request/upload.js';
import { type Framing, framingOf, readerOf } from './response/framing.js';
import { type Head, HeadParser } from './response/head.js';
import { asksToClose, keepAliveTime } from './response/persistence.js';
import type { HttpResponse } from './response/response.js';
import { Sink } from './response/sink.js';

const DEFAULT_TIMEOUT = 300_000;
const DEFAULT_MAX_REDIRECTS = 10;

/**
 * Makes an HTTP/1.1 request. Any status is a response; a transport failure, a cut body or a limit passed is an error.
 * Cancelling it does what aborting its `signal` does.
 */
export function httpRequest(url: string | URL, options: HttpOptions = {}): Future<HttpResponse> {
  const transfer = new Transfer(takeOptions(options));
  const request = createRequest(url, options);
  const work = coroutine(() => transfer.run(request));
  nameProducer(transfer.result, work, () => `the response from ${request.url.origin}`);
  return transfer.result;
}

/** One call of `httpRequest`. As a coroutine it stays in its caller's async context, whoever opened the connection. */
class Transfer {
  /** Not the coroutine's own Future, so that an abort or a cancellation has ended the request when it returns. */
  readonly result = condvar<HttpResponse>({ onCancel: () => this.cancel() });
  private readonly options: HttpOptions;
  private readonly timeout: number;
  /** Its turn in the pool's queue, if it has had to wait. */
  private turn: Future<Connection> | undefined;
  /** The place that it holds in the pool. */
  private connection: Connection | undefined;
  /** A streamed body, until it is sent or dropped, or goes on alone. */
  private upload: Upload | undefined;
  /** Ends an upload that goes on alone. */
  private cutUpload: (() => void) | undefined;
  private unlisten: (() => void) | undefined;

  constructor(options: HttpOptions) {
    this.options = options;
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
  }

  *run(request: Request): Steps<void> {
    const { signal } = this.options;
    if (request.body instanceof Upload) this.upload = request.body;
    if (signal?.aborted) return this.fail(signal.reason);
    this.unlisten = signal && whenAborted(signal, () => this.fail(signal.reason));
    try {
      const response = yield* this.follow(request);
      this.unlisten?.();
      this.result.send(response);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    // The caller asked for this failure, so it must not be logged as one that nobody looked at.
    if (this.options.signal?.aborted && !this.result.ready) this.result.cb(() => {});
    this.stop();
    this.result.croak(error);
  }

  private cancel(): void {
    this.cutUpload?.();
    this.stop();
  }

  private stop(): void {
    // If its turn has just come, the coroutine finds that the request has ended, and passes the place on.
    this.turn?.cancel();
    this.unlisten?.();
    this.upload?.stop();
    this.connection?.destroy();
    this.release();
  }

  private *follow(first: Request): Steps<HttpResponse> {
    const { cookieJar, maxRedirects = DEFAULT_MAX_REDIRECTS } = this.options;
    for (let request = first, redirects = 0; ; redirects++) {
      const route = this.routeOf(request);
      const place = hostIn(this.options.pool, destinationOf(route)).acquire(route);
      this.turn = place instanceof Connection ? undefined : place;
      const connection = place instanceof Connection ? place : yield* place;
      this.connection = connection;
      const head = yield* this.ask(connection, request, route);
      for (const cookie of head.setCookie) cookieJar?.setCookieSync(cookie, request.url.href, { ignoreError: true });
      this.checkRunning();

      const framing = framingOf(request.method, head);
      const next = maxRedirects > 0 ? redirect(request, head) : undefined;
      if (!next) return yield* this.receive(connection, request, head, framing);
      if (redirects === maxRedirects) {
        const message = `${first.url.origin} led to more than ${maxRedirects} redirects (maxRedirects)`;
        throw new AnyEventError('ELOOP', message);
      }
      // A redirect's body is not worth waiting for: the connection is kept only if it has all come already.
      framing.step(connection.handle.readBuffer);
      this.conclude(request, head, framing);
      request = next;
    }
  }

  private routeOf(request: Request): Route {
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
  private *ask(connection: Connection, request: Request, route: Route): Steps<Head> {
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
      // The server may have closed the idle connection while the request was on its way.
      const stale = reused && !parser.started && hasCode(error, 'EPIPE', 'ECONNRESET', 'ECONNABORTED', 'EPROTO');
      if (!stale || !isRepeatable(request)) throw error;
    }
    this.checkRunning();
    connection.destroy();
    return yield* this.ask(connection, request, route);
  }

  private send(connection: Connection, head: Uint8Array | string, body: Request['body']): void {
    if (body instanceof Upload) {
      body.start(connection, head, (error) => this.fail(error));
    } else {
      connection.handle.pushWrite(head);
      if (body) connection.handle.pushWrite(body);
    }
  }

  /** Reads the final response's body. */
  private *receive(connection: Connection, request: Request, head: Head, framing: Framing): Steps<HttpResponse> {
    const { status, reason, headers, setCookie } = head;
    const shown = { url: request.url.href, status, ok: status >= 200 && status < 300, reason, headers, setCookie };
    const { onHeader, onBody } = this.options;
    onHeader?.(shown);
    if (onHeader) yield* this.afterCallback();

    const sink = new Sink(shown, this.options);
    const coding = headers['content-encoding'];
    const decodes = coding !== undefined && request.decompress && isDecodable(head);
    const decoder = framing.done ? undefined : Decoder.for(head, decodes ? coding : undefined);
    if (framing.done) this.conclude(request, head, framing);
    while (this.connection) {
      if (!decoder) sink.expect(framing.announced);
      // A small body has come with its head, and needs no wait.
      const bytes = framing.step(connection.handle.readBuffer) ?? (yield* connection.read(readerOf(framing)));
      this.checkRunning();
      if (!bytes && framing.kind !== 'close') throw connection.cut(describeCut(framing));
      // The connection goes back before the last piece goes out, which may take long or make requests itself.
      if (!bytes || framing.done) this.conclude(request, head, framing);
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

  /** Waits for what a callback returned. That wait, and the time that the callback took, are not the server's silence. */
  private *afterCallback(pause?: Future<unknown>): Steps<void> {
    const inactivity = this.connection?.inactivity;
    if (pause) yield* inactivity?.exempt(pause) ?? pause;
    else inactivity?.restart();
    this.checkRunning();
  }

  /** Gives the connection back, open if it can serve another request. */
  private conclude(request: Request, head: Head, framing: Framing): void {
    const { connection } = this;
    if (!connection) return;
    this.settleUpload(connection, request, head);
    const reusable = framing.done && !asksToClose(request.fields.get('connection')?.value);
    connection.keepAliveTime = reusable ? keepAliveTime(head) : 0;
    if (connection.keepAliveTime === 0) connection.destroy();
    this.release();
  }

  /** A server that accepts a request before it has read all of it still gets the rest. One that refuses it does not. */
  private settleUpload(connection: Connection, { url }: Request, { status }: Head): void {
    const { upload } = this;
    this.upload = undefined;
    if (!upload || upload.sent) {
      if (connection.handle.writeBuffered > 0 && status < 300) connection.detach()[Symbol.dispose]();
    } else if (status >= 200 && status < 300) {
      this.cutUpload = upload.finishAlone(connection.detach(), url.origin, this.options.signal);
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

  /** An abort, a cancellation or an upload's failure can come during any wait or callback. The place is then gone. */
  private checkRunning(): void {
    this.options.signal?.throwIfAborted();
    if (this.result.ready) throw new AnyEventError('ECANCELED', 'the request has failed');
  }
}

function describeCut({ kind, announced }: Framing): string {
  return kind === 'length' ? `with ${announced} of the body's bytes missing` : "before the body's last chunk";
}
