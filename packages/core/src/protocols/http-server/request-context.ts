import { Context } from '#host/context';
import { createAbortController } from '#host/process';
import type { Future, HttpExchange, MessageLink, Subscriber, Task, Unsubscribe } from '../../runtime/index.js';
import {
  AnyEventError,
  FutureImpl,
  isPromiseLike,
  log,
  markAsCancellation,
  messageOf,
  show,
  startCallback,
  summarize,
  toAnyEventError,
  withStack,
} from '../../runtime/index.js';
import { answerUpgrade } from '../websocket/upgrade.js';
import { discardBody } from './body-sources.js';
import { reportFailure } from './on-error.js';
import { checkReply } from './reply.js';
import { ReplySender, type ReplySenderListener } from './reply-sender.js';
import { IncomingRequest, type RequestSource } from './request.js';
import { RequestInput } from './request-input.js';
import type { ServerContext } from './server-context.js';
import type { ReplyOutcome } from './types.js';
import type { WebSocketCallback } from './websockets.js';

const FINISHING = { describeWork: () => 'the end of an HTTP exchange' };

/** The state of one request, from the call of the handler to the end of the exchange. */
export class RequestContext implements Task, RequestSource, Subscriber, ReplySenderListener {
  readonly exchange: HttpExchange;
  private readonly server: ServerContext;
  private readonly request: IncomingRequest;
  private readonly sender: ReplySender;
  private hasEnded = false;
  /** Why the client will not get its reply. */
  private disconnection: AnyEventError | undefined = undefined;
  /** The async context as the handler left it at its first wait or its return. */
  private context: Context | undefined = undefined;
  /** Stops waiting for the handler's Future or promise. */
  private stopWaiting: Unsubscribe | undefined = undefined;
  private webSocket: { readonly active: boolean } | undefined = undefined;
  // These are made only when they are needed, so that a plain request does not pay for them.
  private bodyInput: RequestInput | undefined = undefined;
  private controller: AbortController | undefined = undefined;
  private closingController: AbortController | undefined = undefined;
  private outcome: FutureImpl<ReplyOutcome> | undefined = undefined;

  constructor(server: ServerContext, exchange: HttpExchange) {
    this.server = server;
    this.exchange = exchange;
    this.request = new IncomingRequest(this);
    this.sender = new ReplySender(server.loop, exchange, this);
    exchange.listener = this;
  }

  get secure(): boolean {
    return this.server.secure;
  }

  get input(): RequestInput {
    if (!this.bodyInput) {
      this.bodyInput = new RequestInput(this.server.loop, this.exchange.body, this.server.maxBodySize);
      if (this.disconnection) this.bodyInput.abort(this.disconnection);
    }
    return this.bodyInput;
  }

  get signal(): AbortSignal {
    if (!this.controller) {
      this.controller = createAbortController();
      if (this.disconnection) this.controller.abort(this.disconnection);
    }
    return this.controller.signal;
  }

  get closing(): AbortSignal {
    if (!this.closingController) {
      this.closingController = createAbortController();
      this.watchForClose();
    }
    if (this.disconnection || this.server.closing.hasStarted) this.abortClosing();
    return this.closingController.signal;
  }

  get finished(): Future<ReplyOutcome> {
    if (!this.outcome) {
      this.outcome = new FutureImpl(FINISHING);
      if (this.hasEnded) this.finish();
    }
    return this.outcome;
  }

  run(): void {
    if (!this.disconnection) this.server.enter(undefined, RequestContext.start, this);
  }

  ended(error?: unknown): void {
    const { server } = this;
    this.hasEnded = true;
    if (error !== undefined) {
      const { code, message, cause } = toAnyEventError(error, 'ECONNRESET');
      this.disconnection = new AnyEventError(code, message, { cause, fatal: true });
      markAsCancellation(this.disconnection);
      this.exchange.body?.close();
      server.loop.post({ run: () => server.enter(this.context, (reason) => this.abort(reason), this.disconnection) });
    }
    if (this.closingController) server.closing.forget(this);
    if (this.outcome) this.finish();
    server.requestEnded();
  }

  receive(result: PromiseSettledResult<unknown>): void {
    this.stopWaiting = undefined;
    this.server.enter(this.context, (settled) => this.conclude(settled), result);
  }

  get isDisconnected(): boolean {
    return this.disconnection !== undefined;
  }

  /** Whether `error` is the reason of `closing`, or the error that Node's own functions or a Handle wrap it in. */
  isClosingError(error: unknown): boolean {
    const signal = this.closingController?.signal;
    if (!signal?.aborted) return false;
    const { name, code, cause } = (error ?? {}) as Partial<Error & { code: string }>;
    return error === signal.reason || ((name === 'AbortError' || code === 'ECANCELED') && cause === signal.reason);
  }

  dropInput(): void {
    if (this.exchange.body) this.input.drop(this.disconnection);
  }

  bodyFailed(error: unknown): void {
    if (!this.sender.hasStarted) this.fail(error, 'the body of the reply');
    else if (!this.disconnection && !this.bodyInput?.isClientError(error))
      this.report(
        error,
        `the body of the reply to ${this.label} failed, so the connection is cut: ${withStack(error)}`,
      );
  }

  upgraded(link: MessageLink, callback: WebSocketCallback): void {
    this.webSocket = this.server.adopt(link, this.context, callback, (error, peer) => {
      if (!this.isClosingError(error))
        this.report(error, `the webSocket callback failed for ${peer}: ${withStack(error)}`);
    });
    if (this.closingController) this.watchForClose();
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
    if (verdict.status !== 101) this.sender.sendStatus(verdict.status, { ...verdict.headers, Connection: 'close' });
    return verdict.status === 101;
  }

  private conclude(result: PromiseSettledResult<unknown>): void {
    if (result.status === 'fulfilled') this.answer(result.value);
    else this.fail(result.reason);
  }

  /** This method never throws. */
  private answer(reply: unknown): void {
    if (this.disconnection) {
      discardBody(reply);
      return;
    }
    try {
      checkReply(reply);
      if (reply.webSocket === undefined) this.sender.send(reply);
      else this.sender.accept(reply, this.request.webSocketProtocols);
    } catch (error) {
      discardBody(reply);
      this.report(error, `the reply to ${this.label} is bad: ${messageOf(error)}`);
    }
  }

  private fail(error: unknown, culprit = 'the handler'): void {
    if (this.disconnection) {
      log.debug(`the client of ${this.label} has gone, and its handler ended with: ${summarize(error)}`);
    } else if (this.bodyInput?.isClientError(error)) {
      this.sender.sendStatus((error as AnyEventError).code === 'ENOSPC' ? 413 : 400);
    } else if (this.isClosingError(error)) {
      this.sender.sendStatus(503);
    } else {
      this.report(error, `${culprit} failed for ${this.label}: ${withStack(error)}`);
    }
  }

  private report(error: unknown, message: string): void {
    reportFailure(this.server.onError, this.request, this.sender, { error, message });
  }

  private abort(reason: unknown): void {
    this.bodyInput?.abort(reason);
    this.controller?.abort(reason);
    this.abortClosing();
    this.stopWaiting?.(reason);
    this.stopWaiting = undefined;
    this.sender.stop();
  }

  /** The server tells `closing` of its `close()` for as long as the exchange, or the WebSocket that it opened, lasts. */
  private watchForClose(): void {
    const owner = this.webSocket ?? this;
    if (!(this.webSocket?.active ?? !this.hasEnded)) return;
    this.server.closing.watch(owner, () => this.server.enter(this.context, () => this.abortClosing(), undefined));
  }

  private abortClosing(): void {
    if (this.closingController?.signal.aborted !== false) return;
    const { disconnection: cause } = this;
    // The error is fatal, so that a Handle passes on this same object and not a copy.
    const reason = new AnyEventError('ECANCELED', cause?.message ?? 'the server is closing', { cause, fatal: true });
    this.closingController.abort(reason);
  }

  private finish(): void {
    this.outcome?.resolve({ status: this.sender.status, complete: !this.disconnection }, this.server.loop);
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
