import type { Context } from '#host/context';
import { BoundSocket } from '../../io/index.js';
import {
  CANCELLABLE,
  type Cancellable,
  checkData,
  checkOptions,
  checkString,
  type Future,
  Hold,
  type HttpEvents,
  type HttpExchange,
  type HttpListener,
  type Loop,
  type MessageLink,
  type MessageSettings,
  Operation,
  type Reply,
  Subscriptions,
} from '../../runtime/index.js';
import { WebSocketConnection } from '../websocket/connection.js';
import { CloseNotifier } from './close-notifier.js';
import { discardResult, RequestContext } from './request-context.js';
import type { RequestSettings, ServerContext } from './server-context.js';
import type { HttpServer } from './types.js';
import { type WebSocketCallback, type WebSocketFailed, WebSocketSet } from './websockets.js';

class FinishingHold extends Hold {
  private readonly abandoned: () => void;

  constructor(loop: Loop, abandoned: () => void) {
    super(loop, 'server', 'finishing its HTTP requests');
    this.abandoned = abandoned;
  }

  override abandon(): void {
    this.abandoned();
  }
}

/**
 * The life cycle of an HTTP server. It listens, then finishes its requests, and is closed once its WebSockets have
 * ended too.
 */
export class RunningServer extends BoundSocket<HttpListener> implements HttpServer {
  readonly #context: ServerContext;
  readonly #settings: MessageSettings;
  readonly #sockets = new WebSocketSet((connection) => {
    this.#context.closing.forget(connection);
    this.#settle();
  });
  readonly #closers = new Set<Reply<void>>();
  /** Represents the server in `activeWatchers()` after `stop`, while it has requests in progress. */
  readonly #finishing = new FinishingHold(this.loop, () => this.abandon());
  #inProgress = 0;
  /** Whether the backend has no request left, and will deliver no more. */
  #isDrained = false;
  /** The number of requests that wait for a turn. A later request must not overtake them. */
  #queued = 0;
  #isAbandoned = false;

  readonly events: HttpEvents = {
    request: (exchange) => this.#take(exchange),
    // This is posted, so that it runs after the queued requests and aborts.
    drained: () => this.loop.post({ run: () => this.#drained() }),
  };

  constructor(loop: Loop, settings: RequestSettings, webSocket: MessageSettings) {
    super(loop, 'server');
    this.#settings = webSocket;
    this.#context = {
      ...settings,
      loop,
      results: new Subscriptions(discardResult),
      closing: new CloseNotifier(),
      enter: (context, action, argument) => {
        if (this.#isAbandoned) return;
        if (context) loop.invoke(context, action, argument);
        else this.callInCopy(action, argument);
      },
      requestEnded: () => this.#count(-1),
      adopt: (...args) => this.#adopt(...args),
    };
  }

  close(options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    this.stop();
    this.#context.closing.start();
    const spec = { kind: 'server', description: 'closing an HTTP server', signal: options?.signal };
    if (spec.signal?.aborted) this.#cut();
    return new Operation<void>(this.loop, spec, (reply) => {
      this.#closers.add(reply);
      this.#sockets.endAll('close');
      this.#settle();
      return () => this.#cut();
    }).future;
  }

  publish(topic: string, message: string | Uint8Array): void {
    checkString('topic', topic);
    checkData('message', message);
    this.#sockets.topics.publish(topic, message);
  }

  subscriberCount(topic: string): number {
    checkString('topic', topic);
    return this.#sockets.topics.count(topic);
  }

  override abandon(): void {
    this.#isAbandoned = true;
    this.stop();
    this.#cut();
    this.#finishing.stop();
  }

  protected override attach(): void {
    super.attach();
    // An empty entry in the queue ensures that the caller has the server before the handler first runs.
    this.#enqueue(undefined);
  }

  protected override detach(): void {
    if (this.#inProgress > 0) this.#finishing.start();
    super.detach();
  }

  #take(exchange: HttpExchange): void {
    this.#count(1);
    const request = new RequestContext(this.#context, exchange);
    if (this.#queued > 0 || !this.loop.runNow(request)) this.#enqueue(request);
  }

  /** Requests in progress keep the process alive, even if the server does not. */
  #count(change: 1 | -1): void {
    this.#inProgress += change;
    if (change > 0) this.loop.addReference();
    else this.loop.dropReference();
    if (this.active || this.#isAbandoned) return;
    if (this.#inProgress > 0) this.#finishing.start();
    else this.#finishing.stop();
  }

  #enqueue(request: RequestContext | undefined): void {
    this.#queued++;
    this.loop.post({
      run: () => {
        this.#queued--;
        request?.run();
      },
    });
  }

  #adopt(
    link: MessageLink,
    context: Context | undefined,
    callback: WebSocketCallback,
    failed: WebSocketFailed,
  ): WebSocketConnection {
    const connection = new WebSocketConnection(this.loop, link, this.#settings);
    this.#sockets.add(connection);
    if (this.#isAbandoned) connection.abandon();
    this.loop.post({
      run: () => this.#context.enter(context, (each) => this.#sockets.serve(each, callback, failed), connection),
    });
    return connection;
  }

  #drained(): void {
    this.#isDrained = true;
    this.#settle();
  }

  #settle(): void {
    if (!this.#isDrained || this.#sockets.size > 0) return;
    for (const closer of this.#closers) closer.resolve();
    this.#closers.clear();
  }

  #cut(): void {
    this.listener.cut();
    this.#sockets.endAll('cut');
  }
}
