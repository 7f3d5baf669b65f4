import type { HttpRequest, HttpResponse, TemplatedApp, us_socket_context_t } from 'uWebSockets.js';
import { realTimers, StallTimer } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type HttpEvents,
  type HttpListenRequest,
  type Loop,
  type MessageSettings,
  screenRequest,
} from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import type { Host } from '../listen/server.js';
import { Peers } from '../peer-address.js';
import { MIN_IDLE_TIME, requestSecondResponse, sendsContinue } from '../undocumented.js';
import { limitsFor } from '../ws/link.js';
import { behavior } from '../ws/socket.js';
import { Exchange, type ExchangeOwner } from './exchange.js';
import { hasValidRequestLine, headerOf } from './head.js';
import type { RequestBody } from './request-body.js';

/** The time, in ms, between the restarts of uWS's own timers. */
const KEEP_ALIVE = 3000;
const BAD_REQUEST = 400;
const UNAVAILABLE = 503;

/** Passes the requests of one `httpServer` to core, and tracks those that are unfinished. */
export class Dispatcher implements ExchangeOwner {
  readonly loop: Loop;
  readonly peers = new Peers();
  current: Exchange | undefined = undefined;
  readonly settings: MessageSettings;
  readonly keepAliveHeader: string;
  private readonly uws: Uws;
  private readonly events: HttpEvents;
  private readonly timeout: number;
  private readonly stallTimer: StallTimer;
  /** The exchanges that were not finished inside uWS's request handler. */
  private readonly unfinished = new Set<Exchange>();
  private isKeepingAlive = false;
  /** The body that the next handler's response is for. */
  private awaitsSecondResponse: RequestBody | undefined = undefined;
  private isDraining = false;

  /** `events.drained` is called after `drain`. */
  constructor(loop: Loop, uws: Uws, { timeout, webSocket }: HttpListenRequest, events: HttpEvents) {
    this.loop = loop;
    this.uws = uws;
    this.events = events;
    this.timeout = timeout;
    this.settings = webSocket;
    this.stallTimer = new StallTimer(timeout, () => this.cutStalled());
    this.keepAliveHeader = `\r\nKeep-Alive: timeout=${Math.floor(Math.min(timeout || Infinity, MIN_IDLE_TIME) / 1000)}`;
  }

  route(app: TemplatedApp, host: Host): void {
    const { settings, uws } = this;
    const sockets = behavior(host, {
      ...limitsFor(settings),
      compression: settings.compress ? uws.SHARED_COMPRESSOR : uws.DISABLED,
      upgrade: (response, request, context) => void this.take(host, response, request, context),
    });
    const upload = host.handler((response, request) => {
      const exchange = this.take(host, response, request);
      // uWS would send another 100 Continue before it calls the next handler.
      if (!exchange?.body || sendsContinue(headerOf(exchange.rawHeaders, 'expect'))) return;
      this.awaitsSecondResponse = exchange.body;
      requestSecondResponse(request);
    });
    const other = host.handler((response, request) => {
      const body = this.awaitsSecondResponse;
      this.awaitsSecondResponse = undefined;
      if (body) body.secondResponse = response;
      else this.take(host, response, request);
    });
    const countChanged = (response: HttpResponse, change: unknown): void => {
      if (change === 1) this.peers.connected(response);
    };
    app.filter(host.callback(countChanged));
    app.ws('/*', sockets).post('/*', upload).put('/*', upload).patch('/*', upload).del('/*', upload).any('/*', other);
  }

  /** Call this once no app listens any more. */
  drain(): void {
    this.isDraining = true;
    this.reportIfDrained();
  }

  cut(): void {
    const error = new AnyEventError('ECANCELED', 'the server was closed before the reply was complete');
    for (const { connection } of this.unfinished) connection.cut(error);
    this.current?.connection.cut(error);
  }

  forget(exchange: Exchange): void {
    if (exchange === this.current || !this.unfinished.delete(exchange)) return;
    exchange.host.release();
    this.reportIfDrained();
  }

  /** Returns the exchange if it is unfinished. The handler runs inside this call, or uWS would cut a pipelined request. */
  private take(
    host: Host,
    response: HttpResponse,
    request: HttpRequest,
    context?: us_socket_context_t,
  ): Exchange | undefined {
    if (!host.isListening) {
      // This connection was idle when the server stopped, and uWS gives no way to close it before now.
      response.close();
      return undefined;
    }
    const exchange = new Exchange(this, host, response, request, context);
    const screened = hasValidRequestLine(exchange) ? screenRequest(exchange) : BAD_REQUEST;
    const verdict = host.canServe() ? screened : UNAVAILABLE;
    this.current = exchange;
    if (typeof verdict === 'number') {
      exchange.respond({ status: verdict, headers: [], length: 0, close: true }, undefined);
    } else {
      exchange.admit(verdict);
      this.events.request(exchange);
    }
    this.current = undefined;
    if (exchange.connection.response) return this.keep(exchange);
    this.reportIfDrained();
    return undefined;
  }

  private keep(exchange: Exchange): Exchange {
    exchange.connection.watchForAbort();
    exchange.body?.listen();
    exchange.host.retain();
    this.unfinished.add(exchange);
    this.stallTimer.start();
    if (!this.isKeepingAlive) this.keepAliveLater();
    return exchange;
  }

  private keepAliveLater(): void {
    this.isKeepingAlive = this.unfinished.size > 0;
    if (!this.isKeepingAlive) return;
    realTimers.after(KEEP_ALIVE, () => {
      for (const { connection } of this.unfinished) connection.keepAlive();
      this.keepAliveLater();
    });
  }

  private cutStalled(): boolean {
    for (const { connection } of this.unfinished) {
      if (connection.countStall() <= this.stallTimer.limit) continue;
      connection.cut(new AnyEventError('ETIMEDOUT', `the client made no progress for ${this.timeout} ms`));
    }
    return this.unfinished.size > 0;
  }

  private reportIfDrained(): void {
    if (!this.isDraining || this.current || this.unfinished.size > 0) return;
    this.isDraining = false;
    this.stallTimer.stop();
    this.events.drained();
  }
}
