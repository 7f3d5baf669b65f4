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
import { Request, type RequestSource } from './request.js';
import { BodyStream } from './request-body.js';
import type { Handler, ReplyBody, ReplyHeaders, ServerReply } from './types.js';

/** A longer body is streamed, so that a backend sees its progress and never has to copy it whole. */
const MAX_WHOLE = 64 * 1024;
const UPGRADE_REQUIRED = ['Upgrade', 'websocket', 'Connection', 'Upgrade'];

/** What the calls of one server have in common. */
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
  callEnded(): void;
  adopt(link: MessageLink, callback: (socket: MessageSocket) => unknown, context: Context | undefined): void;
}

/** The life of one request, from the call of the handler to the end of the exchange. */
export class RequestContext implements Task, RequestSource, Subscriber {
  readonly exchange: HttpExchange;
  private readonly service: ServerContext;
  private readonly request: Request;
  /** Why the client will not get its reply. */
  private gone: AnyEventError | undefined = undefined;
  private isBodyDropped = false;
  private controller: AbortController | undefined = undefined;
  private body: BodyStream | undefined = undefined;
  /** The errors that reading the body gave. */
  private mistakes: unknown[] | undefined = undefined;
  /** The async context as the handler left it at its first wait or its return. */
  private context: Context | undefined = undefined;
  /** Stops waiting for the handler's Future or promise. */
  private stopWaiting: Unsubscribe | undefined = undefined;
  private pump: BodyWriter | undefined = undefined;

  constructor(service: ServerContext, exchange: HttpExchange) {
    this.service = service;
    this.exchange = exchange;
    this.request = new Request(this);
    exchange.listener = this;
  }

  get secure(): boolean {
    return this.service.secure;
  }

  get signal(): AbortSignal {
    if (!this.controller) {
      this.controller = createAbortController();
      if (this.gone) this.controller.abort(this.gone);
    }
    return this.controller.signal;
  }

  run(): void {
    if (!this.gone) this.service.enter(undefined, RequestContext.start, this);
  }

  ended(error?: unknown): void {
    const { service } = this;
    if (error !== undefined) {
      const { code, message, cause } = toAnyEventError(error, 'ECONNRESET');
      this.gone = new AnyEventError(code, message, { cause, fatal: true });
      markAsCancellation(this.gone);
      this.exchange.body?.close();
      service.loop.post({ run: () => service.enter(this.context, (reason) => this.abort(reason), this.gone) });
    }
    service.callEnded();
  }

  /** It is fatal, so that a Handle passes on this very error and not a copy. */
  bodyError(code: string, message: string, cause?: unknown): AnyEventError {
    const error = new AnyEventError(code, message, { cause, fatal: true });
    this.mistakes ??= [];
    this.mistakes.push(error);
    return error;
  }

  openBody(declared: number, limit = this.service.maxBodySize): BodyStream {
    if (this.body)
      throw new TypeError("a request's body is read either by one stream(), or by body(), text() and json()");
    this.body = new BodyStream(this.service.loop, this.exchange.body, { declared, limit }, this.bodyError.bind(this));
    if (this.gone || this.isBodyDropped) this.body.breakOff(this.gone ?? answeredAlready());
    return this.body;
  }

  receive(result: PromiseSettledResult<unknown>): void {
    this.stopWaiting = undefined;
    this.service.enter(this.context, (settled) => this.conclude(settled), result);
  }

  private static start(call: RequestContext): void {
    if (call.exchange.isOpening && !call.mayOpen()) return;
    const { handler, results } = call.service;
    try {
      const result = startCallback(handler, call.request);
      call.context = new Context();
      if (isPromiseLike(result)) call.stopWaiting = results.subscribe(result, call);
      else call.answer(result);
    } catch (error) {
      call.fail(error);
    }
  }

  private mayOpen(): boolean {
    const { target, headers } = this.request;
    const { host, origin, 'sec-websocket-protocol': protocols } = headers;
    const verdict = answerUpgrade({ origins: this.service.origins }, { target, host, origin, protocols, headers });
    if (verdict.status !== 101) this.sendBare(verdict.status, { ...verdict.headers, Connection: 'close' });
    return verdict.status === 101;
  }

  private conclude(result: PromiseSettledResult<unknown>): void {
    if (result.status === 'fulfilled') this.answer(result.value);
    else this.fail(result.reason);
  }

  private abort(reason: unknown): void {
    this.body?.breakOff(reason);
    this.controller?.abort(reason);
    this.stopWaiting?.(reason);
    this.stopWaiting = undefined;
    this.pump?.stop();
  }

  /** Never throws. */
  private answer(reply: unknown): void {
    if (this.gone) {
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
      this.sendBare(500);
    }
  }

  private fail(error: unknown, culprit = 'the handler'): void {
    if (this.gone) {
      log.debug(`the client of ${this.label} has gone, and its handler ended with: ${summarize(error)}`);
    } else if (this.mistakes?.includes(error)) {
      this.sendBare((error as AnyEventError).code === 'ENOSPC' ? 413 : 400);
    } else {
      logThrown('error', `${culprit} failed for ${this.label}: ${withStack(error)}`, error);
      this.sendBare(500);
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
    this.pump = new BodyWriter(source, this.exchange.stream(head), head.length, (failure) => {
      this.dropBody();
      if (!failure || this.gone || this.mistakes?.includes(failure.error)) return;
      logThrown(
        'error',
        `the body of the reply to ${this.label} failed, so the connection is cut: ${withStack(failure.error)}`,
        failure.error,
      );
    });
    this.pump.run();
  }

  /** With a length of 0 the head is the whole reply, so it waits until the body has proved to be empty. */
  private respondIfEmpty(head: Head, body: ReplyBody): void {
    const source = bodySourceOf(body as Parameters<typeof bodySourceOf>[0]);
    this.pump = new BodyWriter(source, new NoOutput(this.service.loop), 0, (failure) => {
      if (failure) this.fail(failure.error, 'the body of the reply');
      else if (!this.gone) this.respond(head, undefined);
    });
    this.pump.run();
  }

  private accept(reply: Parameters<typeof acceptanceOf>[0]): void {
    const acceptance = acceptanceOf(reply, this.request.webSocketProtocols);
    const { webSocket } = reply;
    if (this.exchange.isOpening) {
      this.exchange.upgrade(acceptance, (link) => this.service.adopt(link, webSocket, this.context));
    } else {
      this.respond(Object.assign(new Head(426, undefined), { length: 0, headers: [...UPGRADE_REQUIRED] }), undefined);
    }
  }

  private sendBare(status: number, headers?: ReplyHeaders): void {
    this.respond(headOf('GET', status, headers, null), undefined);
  }

  private respond(head: Head, body: string | Uint8Array | undefined): void {
    this.exchange.respond(head, body);
    this.dropBody();
  }

  /** The reply is made, so the rest of the request is of no use. */
  private dropBody(): void {
    const source = this.exchange.body;
    if (!source) return;
    this.isBodyDropped = true;
    if (this.body?.isOver === false) this.body.breakOff(this.gone ?? answeredAlready());
    source.close();
  }

  /** The query is left out, as it may hold a secret. */
  private get label(): string {
    return `${this.request.method} ${show(this.request.path)}`;
  }
}

/** Releases a handler's result that came after its clients had left. */
export function discardResult(result: PromiseSettledResult<unknown>): void {
  if (result.status === 'fulfilled') discardBody(result.value);
  else log.debug(`a handler whose client has gone ended with: ${summarize(result.reason)}`);
}

function answeredAlready(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the request was answered before its body was read');
}
