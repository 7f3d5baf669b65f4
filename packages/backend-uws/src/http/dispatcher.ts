import type { HttpRequest, HttpResponse, TemplatedApp, us_socket_context_t } from 'uWebSockets.js';
import { Rounds, realTimers } from '@anyevent/backend-node/internal';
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
import { limitsFor, UwsLink } from '../ws/link.js';
import { behavior } from '../ws/socket.js';
import { Exchange, type Opening, type Site } from './exchange.js';
import { headerOf } from './head.js';
import type { RequestBody } from './request-body.js';

/** The ms between the restarts of uWS's own timers. */
const KEEP_ALIVE = 3000;
const UNAVAILABLE = 503;

/** The requests that uWS has taken for one `httpServer`. */
export class UwsSite implements Site {
  readonly loop: Loop;
  readonly peers = new Peers();
  current: Exchange | undefined = undefined;
  opening: Opening | undefined = undefined;
  private readonly uws: Uws;
  private readonly events: HttpEvents;
  private readonly timeout: number;
  private readonly settings: MessageSettings;
  private readonly rounds: Rounds;
  /** Those that have outlasted uWS's call. */
  private readonly unfinished = new Set<Exchange>();
  private isKeepingAlive = false;
  /** The body that the next handler's response is for. */
  private wantsSpare: RequestBody | undefined = undefined;
  private isDraining = false;

  /** `events.drained` is called after `drain`. */
  constructor(loop: Loop, uws: Uws, { timeout, webSocket }: HttpListenRequest, events: HttpEvents) {
    this.loop = loop;
    this.uws = uws;
    this.events = events;
    this.timeout = timeout;
    this.settings = webSocket;
    this.rounds = new Rounds(timeout, () => this.cutStalled());
  }

  route(app: TemplatedApp, host: Host): void {
    const { settings, uws } = this;
    const sockets = behavior(host, {
      ...limitsFor(settings),
      compression: settings.compress ? uws.SHARED_COMPRESSOR : uws.DISABLED,
      upgrade: (response, request, context) => void this.take(host, response, request, context),
      wrap: (socket) => new UwsLink(socket, this.opening?.protocol, settings),
      accept: (link) => {
        const { opening } = this;
        this.opening = undefined;
        opening?.opened(link);
      },
    });
    const upload = (response: HttpResponse, request: HttpRequest): void => {
      const exchange = this.take(host, response, request);
      // The next handler gets a second response for this request. uWS would also send a second 100 Continue.
      if (!exchange?.body || headerOf(exchange.rawHeaders, 'expect') !== undefined) return;
      this.wantsSpare = exchange.body;
      request.setYield(true);
    };
    const countChanged = (response: HttpResponse, change: unknown): void => {
      if (change === 1) this.peers.connected(response);
    };
    app.filter(countChanged);
    app.ws('/*', sockets).post('/*', upload).put('/*', upload).patch('/*', upload).del('/*', upload);
    app.any('/*', (response, request) => {
      const { wantsSpare } = this;
      this.wantsSpare = undefined;
      if (wantsSpare) wantsSpare.spare = response;
      else this.take(host, response, request);
    });
  }

  /** For when no app listens any more. */
  drain(): void {
    this.isDraining = true;
    this.reportIfDrained();
  }

  cut(): void {
    const error = new AnyEventError('ECANCELED', 'the server was closed before the reply was complete');
    for (const { wire } of this.unfinished) wire.cut(error);
    this.current?.wire.cut(error);
  }

  forget(exchange: Exchange): void {
    if (exchange === this.current || !this.unfinished.delete(exchange)) return;
    exchange.host.release();
    this.reportIfDrained();
  }

  /** Gives the exchange if it is still unfinished. The handler runs in here, or uWS would cut a pipelined request. */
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
    const verdict = host.isFit() ? screenRequest(exchange) : UNAVAILABLE;
    this.current = exchange;
    if (typeof verdict === 'number') {
      exchange.respond({ status: verdict, headers: [], length: 0, close: true }, undefined);
    } else {
      exchange.admit(verdict);
      this.events.request(exchange);
    }
    this.current = undefined;
    if (exchange.wire.response) return this.keep(exchange);
    this.reportIfDrained();
    return undefined;
  }

  private keep(exchange: Exchange): Exchange {
    exchange.wire.watch();
    exchange.body?.listen();
    exchange.host.retain();
    this.unfinished.add(exchange);
    this.rounds.start();
    if (!this.isKeepingAlive) this.keepAliveLater();
    return exchange;
  }

  private keepAliveLater(): void {
    this.isKeepingAlive = this.unfinished.size > 0;
    if (!this.isKeepingAlive) return;
    realTimers.after(KEEP_ALIVE, () => {
      for (const { wire } of this.unfinished) wire.keepAlive();
      this.keepAliveLater();
    });
  }

  private cutStalled(): boolean {
    for (const { wire } of this.unfinished) {
      if (wire.look() <= this.rounds.limit) continue;
      wire.cut(new AnyEventError('ETIMEDOUT', `the client made no progress for ${this.timeout} ms`));
    }
    return this.unfinished.size > 0;
  }

  private reportIfDrained(): void {
    if (!this.isDraining || this.current || this.unfinished.size > 0) return;
    this.isDraining = false;
    this.rounds.stop();
    this.events.drained();
  }
}
