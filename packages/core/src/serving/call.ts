import { isBytes, isPromiseLike, show } from '../base/arguments.js';
import { AnyEventError, messageOf, summarize, toAnyEventError, withStack } from '../base/errors.js';
import { log, logThrown } from '../base/log.js';
import type { MessageLink } from '../contract/messages.js';
import type { HttpExchange } from '../contract/serving.js';
import { cancelAll } from '../future/cancellation.js';
import { drive, isGenerator } from '../future/coroutine.js';
import { type Cell, isFuture, unpack } from '../future/future.js';
import { noteReason } from '../future/unobserved.js';
import type { Loop, Task } from '../loop/loop.js';
import type { MessageSocket } from '../messages/message-socket.js';
import { answerUpgrade } from '../net/ws-upgrade.js';
import { Pump } from './pump.js';
import { acceptanceOf, checkReply, Head, headOf } from './reply.js';
import { Request, type RequestSource } from './request.js';
import { BodyStream } from './request-body.js';
import { bodySourceOf, discardBody, isStreamed } from './sources.js';
import type { Handler, ReplyBody, ReplyHeaders, ServerReply } from './types.js';

/** A longer body is streamed, so that a backend sees its progress and never has to copy it whole. */
const MAX_WHOLE = 64 * 1024;
const UPGRADE_REQUIRED = ['Upgrade', 'websocket', 'Connection', 'Upgrade'];

/** What the calls of one server have in common. */
export interface Service {
  readonly loop: Loop;
  readonly handler: Handler;
  readonly secure: boolean;
  readonly maxBodySize: number;
  readonly origins: string[] | '*' | undefined;
  /** How many clients wait for each pending Future of the handler's. Several may share one, as from a cache. */
  readonly awaited: Map<Cell<unknown>, number>;
  /** Runs `action` in the server's async context, unless the server's scope is over. */
  enter<Argument>(action: (argument: Argument) => void, argument: Argument): void;
  callEnded(): void;
  adopt(link: MessageLink, callback: (socket: MessageSocket) => unknown): void;
}

/** The life of one request, from the call of the handler to the end of the exchange. */
export class Call implements Task, RequestSource {
  readonly exchange: HttpExchange;
  private readonly service: Service;
  private readonly request: Request;
  /** Why the client will not get its reply. */
  private gone: AnyEventError | undefined = undefined;
  private isBodyDropped = false;
  private controller: AbortController | undefined = undefined;
  private body: BodyStream | undefined = undefined;
  /** The errors that reading the body gave. */
  private mistakes: unknown[] | undefined = undefined;
  private pending: Cell<unknown> | undefined = undefined;
  private pump: Pump | undefined = undefined;

  constructor(service: Service, exchange: HttpExchange) {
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
      this.controller = new AbortController();
      if (this.gone) this.controller.abort(this.gone);
    }
    return this.controller.signal;
  }

  run(): void {
    if (!this.gone) this.service.enter(Call.start, this);
  }

  ended(error?: unknown): void {
    const { service } = this;
    if (error !== undefined) {
      const { code, message, cause } = toAnyEventError(error, 'ECONNRESET');
      this.gone = new AnyEventError(code, message, { cause, fatal: true });
      noteReason(this.gone);
      this.exchange.body?.close();
      service.loop.post({ run: () => service.enter((reason) => this.abort(reason), this.gone) });
    }
    service.callEnded();
  }

  /** It is fatal, so that a Handle passes on this very error and not a copy. */
  blame(code: string, message: string, cause?: unknown): AnyEventError {
    const error = new AnyEventError(code, message, { cause, fatal: true });
    this.mistakes ??= [];
    this.mistakes.push(error);
    return error;
  }

  openBody(declared: number, limit = this.service.maxBodySize): BodyStream {
    if (this.body)
      throw new TypeError("a request's body is read either by one stream(), or by body(), text() and json()");
    this.body = new BodyStream(this.service.loop, this.exchange.body, { declared, limit }, this.blame.bind(this));
    if (this.gone || this.isBodyDropped) this.body.breakOff(this.gone ?? answeredAlready());
    return this.body;
  }

  private static start(call: Call): void {
    if (call.exchange.isOpening && !call.mayOpen()) return;
    const { handler } = call.service;
    try {
      const result = handler(call.request);
      if (isFuture(result)) call.follow(result);
      else if (isPromiseLike(result)) call.followPromise(result);
      else if (isGenerator(result)) call.follow(drive(result, handler.name));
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

  private followPromise(promise: PromiseLike<unknown>): void {
    promise.then(
      (reply) => this.answer(reply),
      (error) => this.fail(error),
    );
  }

  private follow(future: Cell<unknown>): void {
    const { service } = this;
    const conclude = (): void => {
      this.stopWaiting();
      unpack(
        future,
        (reply) => this.answer(reply),
        (error) => this.fail(error),
      );
    };
    if (future.ready) {
      conclude();
      return;
    }
    this.pending = future;
    service.awaited.set(future, (service.awaited.get(future) ?? 0) + 1);
    future.addWaiter({ run: () => service.enter(conclude, undefined) });
  }

  /** Gives the handler's Future, if no other client waits for it. */
  private stopWaiting(): Cell<unknown> | undefined {
    const { pending, service } = this;
    if (!pending) return undefined;
    this.pending = undefined;
    const others = (service.awaited.get(pending) ?? 1) - 1;
    if (others > 0) service.awaited.set(pending, others);
    else service.awaited.delete(pending);
    return others > 0 ? undefined : pending;
  }

  private abort(reason: unknown): void {
    const future = this.stopWaiting();
    this.body?.breakOff(reason);
    this.controller?.abort(reason);
    if (future) cancelAll([future], reason);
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

  private fail(error: unknown): void {
    if (this.gone) {
      log.debug(`the client of ${this.label} has gone, and its handler ended with: ${summarize(error)}`);
    } else if (this.mistakes?.includes(error)) {
      this.sendBare((error as AnyEventError).code === 'ENOSPC' ? 413 : 400);
    } else {
      logThrown('error', `the handler failed for ${this.label}: ${withStack(error)}`, error);
      this.sendBare(500);
    }
  }

  private send(reply: ServerReply): void {
    const { status = 200, headers, body = null } = reply;
    const { method } = this.exchange;
    const head = headOf(method, status, headers, body);
    const isWhole = typeof body === 'string' || body === null || isBytes(body);
    if (method === 'HEAD' || status === 204 || status === 304 || head.length === 0) {
      if (!isWhole) discardBody({ body });
      this.respond(head, undefined);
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
    this.pump = new Pump(source, this.exchange.stream(head), head.length, (failure) => {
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

  private accept(reply: Parameters<typeof acceptanceOf>[0]): void {
    const acceptance = acceptanceOf(reply, this.request.webSocketProtocols);
    const { webSocket } = reply;
    if (this.exchange.isOpening) {
      this.exchange.upgrade(acceptance, (link) => this.service.adopt(link, webSocket));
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

function answeredAlready(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the request was answered before its body was read');
}
