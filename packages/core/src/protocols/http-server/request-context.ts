import { Context } from '#host/context';
import { createAbortController } from '#host/process';
import type {
  HttpExchange,
  Loop,
  MessageLink,
  Subscriber,
  Subscriptions,
  Task,
  Unsubscribe,
} from '../../runtime/index.js';
import {
  AnyEventError,
  isBytes,
  isPromiseLike,
  log,
  logThrown,
  markAsCancellation,
  messageOf,
  show,
  startCallback,
  summarize,
  toAnyEventError,
  withStack,
} from '../../runtime/index.js';
import type { MessageSocket } from '../websocket/message-socket.js';
import { answerUpgrade } from '../websocket/upgrade.js';
import { bodySourceOf, discardBody, isStreamed } from './body-sources.js';
import { BodyWriter, NoOutput } from './body-writer.js';
import { acceptanceOf, checkReply, Head, headOf } from './reply.js';
import { IncomingRequest, type RequestSource } from './request.js';
import { BodyStream } from './request-body.js';
import type { Handler, ReplyBody, ReplyHeaders, ServerReply } from './types.js';

/** A longer body is streamed, so that a backend sees its progress and never has to copy it whole. */
const MAX_WHOLE = 64 * 1024;
const UPGRADE_REQUIRED = ['Upgrade', 'websocket', 'Connection', 'Upgrade'];

/** What the requests of one server share. */
export interface ServerContext {
  readonly loop: Loop;
  readonly handler: Handler;
  readonly secure: boolean;
  readonly maxBodySize: number;
  readonly origins: string[] | '*' | undefined;
  /** Waits for the handler's results. */
  readonly results: Subscriptions;
  /** Runs `action` in `context`, or else in a new copy of the server's. It does nothing once the server's scope is over. */
  enter<Argument>(context: Context | undefined, action: (argument: Argument) => void, argument: Argument): void;
  requestEnded(): void;
  adopt(link: MessageLink, callback: (socket: MessageSocket) => unknown, context: Context | undefined): void;
}

/** The state of one request, from the call of the handler to the end of the exchange. */
export class RequestContext implements Task, RequestSource, Subscriber {
  readonly exchange: HttpExchange;
  private readonly server: ServerContext;
  private readonly request: IncomingRequest;
  /** Why the client will not get its reply. */
  private disconnection: AnyEventError | undefined = undefined;
  private isBodyDropped = false;
  private controller: AbortController | undefined = undefined;
  private body: BodyStream | undefined = undefined;
  /** The errors of reading the body that are the client's fault. */
  private clientErrors: unknown[] | undefined = undefined;
  /** The async context as the handler left it at its first wait or its return. */
  private context: Context | undefined = undefined;
  /** Stops waiting for the handler's Future or promise. */
  private stopWaiting: Unsubscribe | undefined = undefined;
  private writer: BodyWriter | undefined = undefined;

  constructor(server: ServerContext, exchange: HttpExchange) {
    this.server = server;
    this.exchange = exchange;
    this.request = new IncomingRequest(this);
    exchange.listener = this;
  }

  get secure(): boolean {
    return this.server.secure;
  }

  get signal(): AbortSignal {
    if (!this.controller) {
      this.controller = createAbortController();
      if (this.disconnection) this.controller.abort(this.disconnection);
    }
    return this.controller.signal;
  }

  run(): void {
    if (!this.disconnection) this.server.enter(undefined, RequestContext.start, this);
  }

  ended(error?: unknown): void {
    const { server } = this;
    if (error !== undefined) {
      const { code, message, cause } = toAnyEventError(error, 'ECONNRESET');
      this.disconnection = new AnyEventError(code, message, { cause, fatal: true });
      markAsCancellation(this.disconnection);
      this.exchange.body?.close();
      server.loop.post({ run: () => server.enter(this.context, (reason) => this.abort(reason), this.disconnection) });
    }
    server.requestEnded();
  }

  /** The error is fatal, so that a Handle passes on this same object and not a copy. */
  bodyError(code: string, message: string, cause?: unknown): AnyEventError {
    const error = new AnyEventError(code, message, { cause, fatal: true });
    this.clientErrors ??= [];
    this.clientErrors.push(error);
    return error;
  }

  openBody(declared: number, limit = this.server.maxBodySize): BodyStream {
    if (this.body)
      throw new TypeError("a request's body is read either by one stream(), or by body(), text() and json()");
    this.body = new BodyStream(this.server.loop, this.exchange.body, { declared, limit }, this.bodyError.bind(this));
    if (this.disconnection || this.isBodyDropped) this.body.abortBody(this.disconnection ?? alreadyAnsweredError());
    return this.body;
  }

  receive(result: PromiseSettledResult<unknown>): void {
    this.stopWaiting = undefined;
    this.server.enter(this.context, (settled) => this.conclude(settled), result);
  }

  private static start(self: RequestContext): void {
    if (self.exchange.isOpening && !self.mayOpen()) return;
    const { handler, results } = self.server;
    try {
      const result = startCallback(handler, self.request);
      self.context = new Context();
      if (isPromiseLike(result)) self.stopWaiting = results.subscribe(result, self);
      else self.answer(result);
    } catch (error) {
      self.fail(error);
    }
  }

  private mayOpen(): boolean {
    const { target, headers } = this.request;
    const { host, origin, 'sec-websocket-protocol': protocols } = headers;
    const verdict = answerUpgrade({ origins: this.server.origins }, { target, host, origin, protocols, headers });
    if (verdict.status !== 101) this.sendStatus(verdict.status, { ...verdict.headers, Connection: 'close' });
    return verdict.status === 101;
  }

  private conclude(result: PromiseSettledResult<unknown>): void {
    if (result.status === 'fulfilled') this.answer(result.value);
    else this.fail(result.reason);
  }

  private abort(reason: unknown): void {
    this.body?.abortBody(reason);
    this.controller?.abort(reason);
    this.stopWaiting?.(reason);
    this.stopWaiting = undefined;
    this.writer?.stop();
  }

  /** This method never throws. */
  private answer(reply: unknown): void {
    if (this.disconnection) {
      discardBody(reply);
      return;
    }
    try {
      checkReply(reply);
      if (reply.webSocket === undefined) this.send(reply);
      else this.accept(reply);
    } catch (error) {
      discardBody(reply);
      logThrown('error', `the reply to ${this.label} is bad: ${messageOf(error)}`, error);
      this.sendStatus(500);
    }
  }

  private fail(error: unknown, culprit = 'the handler'): void {
    if (this.disconnection) {
      log.debug(`the client of ${this.label} has gone, and its handler ended with: ${summarize(error)}`);
    } else if (this.clientErrors?.includes(error)) {
      this.sendStatus((error as AnyEventError).code === 'ENOSPC' ? 413 : 400);
    } else {
      logThrown('error', `${culprit} failed for ${this.label}: ${withStack(error)}`, error);
      this.sendStatus(500);
    }
  }

  private send(reply: ServerReply): void {
    const { status = 200, headers, body = null } = reply;
    const { method } = this.exchange;
    const head = headOf(method, status, headers, body);
    const isWhole = typeof body === 'string' || body === null || isBytes(body);
    if (method === 'HEAD' || status === 204 || status === 304) {
      if (!isWhole) discardBody({ body });
      this.respond(head, undefined);
    } else if (head.length === 0) {
      if (isWhole) this.respond(head, undefined);
      else this.respondIfEmpty(head, body);
    } else if (isWhole && (head.length as number) <= MAX_WHOLE) {
      this.respond(head, body as string | Uint8Array);
    } else {
      this.stream(head, body);
    }
  }

  private stream(head: Head, body: ReplyBody): void {
    const source = bodySourceOf(body as Parameters<typeof bodySourceOf>[0]);
    // A streamed reply may be made from the request's body. Any other must not wait for a client that is still sending.
    if (!isStreamed(body)) this.dropBody();
    this.writer = new BodyWriter(source, this.exchange.stream(head), head.length, (failure) => {
      this.dropBody();
      if (!failure || this.disconnection || this.clientErrors?.includes(failure.error)) return;
      logThrown(
        'error',
        `the body of the reply to ${this.label} failed, so the connection is cut: ${withStack(failure.error)}`,
        failure.error,
      );
    });
    this.writer.run();
  }

  /** With a length of 0 the head is the whole reply, so it waits until the body has proved to be empty. */
  private respondIfEmpty(head: Head, body: ReplyBody): void {
    const source = bodySourceOf(body as Parameters<typeof bodySourceOf>[0]);
    this.writer = new BodyWriter(source, new NoOutput(this.server.loop), 0, (failure) => {
      if (failure) this.fail(failure.error, 'the body of the reply');
      else if (!this.disconnection) this.respond(head, undefined);
    });
    this.writer.run();
  }

  private accept(reply: Parameters<typeof acceptanceOf>[0]): void {
    const acceptance = acceptanceOf(reply, this.request.webSocketProtocols);
    const { webSocket } = reply;
    if (this.exchange.isOpening) {
      this.exchange.upgrade(acceptance, (link) => this.server.adopt(link, webSocket, this.context));
    } else {
      this.respond(Object.assign(new Head(426, undefined), { length: 0, headers: [...UPGRADE_REQUIRED] }), undefined);
    }
  }

  private sendStatus(status: number, headers?: ReplyHeaders): void {
    this.respond(headOf('GET', status, headers, null), undefined);
  }

  private respond(head: Head, body: string | Uint8Array | undefined): void {
    this.exchange.respond(head, body);
    this.dropBody();
  }

  /** Discards the rest of the request's body, once the reply no longer needs it. */
  private dropBody(): void {
    const source = this.exchange.body;
    if (!source) return;
    this.isBodyDropped = true;
    if (this.body?.isOver === false) this.body.abortBody(this.disconnection ?? alreadyAnsweredError());
    source.close();
  }

  /** The request's name in log messages. The query is left out, because it may hold a secret. */
  private get label(): string {
    return `${this.request.method} ${show(this.request.path)}`;
  }
}

/** Releases a handler's result that came after its clients had left. */
export function discardResult(result: PromiseSettledResult<unknown>): void {
  if (result.status === 'fulfilled') discardBody(result.value);
  else log.debug(`a handler whose client has gone ended with: ${summarize(result.reason)}`);
}

function alreadyAnsweredError(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the request was answered before its body was read');
}
