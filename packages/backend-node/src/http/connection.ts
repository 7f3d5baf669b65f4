import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { AnyEventError, type InetAddress, type Loop, type MessageLink, screenRequest } from '@anyevent/core/backend';
import { inetAddress } from '../streams/socket-stream.js';
import type { Acceptance } from '../ws/handshake.js';
import { Detached, headWithoutUpgrade } from './detached.js';
import { type Carrier, Exchange } from './exchange.js';
import { type Expected, Patience } from './patience.js';

/** How many pipelined requests are handled at once. With more waiting, the client is held back. */
const MAX_HANDLED = 16;

const REFUSALS = { 400: 'Bad Request', 431: 'Request Header Fields Too Large' };

/** What a connection needs of its server. */
export interface Site {
  readonly loop: Loop;
  handle(exchange: Exchange): void;
  /** Has node:http read the socket once more. */
  reattach(socket: Socket): void;
  /** Gives undefined if the client has gone. */
  shakeHands(request: IncomingMessage, rest: Buffer, acceptance: Acceptance): MessageLink | undefined;
  /** Calls back once the handler has had its chance to answer the requests that have come. */
  catchUp(done: () => void): void;
  /** It has no exchange left, and will have no more. */
  finished(connection: Connection): void;
  /** The socket has closed, or become a WebSocket. */
  forget(socket: Socket): void;
}

/** One client: its requests in order, and how its connection ends. */
export class Connection implements Carrier {
  readonly loop: Loop;
  readonly remoteAddress: InetAddress | undefined;
  private readonly site: Site;
  private readonly socket: Socket;
  private readonly patience = new Patience();
  /** Those whose replies have not left, oldest first. Core has the first `handed`. */
  private readonly exchanges: Exchange[] = [];
  private handed = 0;
  private requests = 0;
  private replies = 0;
  /** The latest request, if more of it may come. */
  private arriving: IncomingMessage | undefined = undefined;
  /** Set once no further request is taken: what to say after the last reply. */
  private lastWords: string | undefined = undefined;
  /** Requests that came after that. */
  private ignored = 0;
  private isNextLast = false;
  private isHeld = false;
  private isUpgraded = false;
  private detached: Detached | undefined = undefined;
  /** What to do with a detached socket, once the replies before it have left. */
  private sequel: (() => void) | undefined = undefined;
  /** The headers that were sent, for a request that is being read again. */
  private trueHeaders: string[] | undefined = undefined;

  constructor(site: Site, socket: Socket) {
    this.loop = site.loop;
    this.remoteAddress = inetAddress(socket.remoteAddress, socket.remotePort) as InetAddress | undefined;
    this.site = site;
    this.socket = socket;
    // A TLS socket would end its output as soon as the client has ended.
    socket.allowHalfOpen = true;
    socket.on('error', ignore).on('end', this.clientEnded).on('close', this.closed);
    // node:http calls this after a last reply. Closing with input unread would reset the connection, and lose that reply.
    socket.destroySoon = () => this.endAfter(1);
  }

  take(request: IncomingMessage, response: ServerResponse, expectsContinue = false): void {
    if (this.trueHeaders) [request.rawHeaders, this.trueHeaders] = [this.trueHeaders, undefined];
    this.requests++;
    if (this.screen(request) === 'refused') {
      request.resume();
      if (++this.ignored > MAX_HANDLED) this.hold();
      return;
    }
    if (this.isNextLast) this.lastWords = '';
    const exchange = new Exchange(this, request, response);
    this.arriving = exchange.body && request;
    if (expectsContinue) response.writeContinue();
    response.on('finish', this.replied);
    if (this.exchanges.push(exchange) > MAX_HANDLED) this.hold();
    this.advance();
  }

  takeOnlyOneMore(): void {
    this.isNextLast = true;
  }

  /** node:http has stopped reading at an Upgrade header, whatever that asks for. */
  detach(request: IncomingMessage, rest: Buffer): void {
    const { socket } = this;
    this.release();
    const detached = new Detached(socket, rest);
    this.detached = detached;
    const kind = this.screen(request);
    if (kind === 'refused') return;
    this.sequel = () => {
      if (kind === 'opening') {
        this.exchanges.push(new Exchange(this, request, undefined));
        return;
      }
      this.detached = undefined;
      this.trueHeaders = request.rawHeaders;
      detached.handOver((body) => {
        socket.unshift(Buffer.concat([headWithoutUpgrade(request), body]));
        this.site.reattach(socket);
      });
    };
    this.advance();
  }

  /** The parser can go no further. */
  malformed(status: 400 | 431): void {
    if (!this.arriving || this.arriving.complete) {
      this.refuse(status);
      return;
    }
    // The fault is in a body, so its request has reached the handler. A refusal can only take the place of its reply.
    if (this.exchanges.length === 1 && !this.exchanges[0]?.hasBegun) this.lastWords = refusal(400);
    this.arriving = undefined;
    this.ignored++;
    this.endAfter(0, new AnyEventError('ECONNRESET', "the client's request is malformed, and was cut"));
  }

  /** Ends it once the requests that have come are answered. */
  stop(): void {
    if (this.exchanges.length > 0) this.lastWords ??= '';
    else if (this.isReceiving || this.socket.writableEnded) this.endAfter(0);
    else this.cut(clientGone());
  }

  /** For each round of the server's. Gives the number of rounds for which the client has stalled. */
  look(): number {
    const { expected, requests, replies, socket, exchanges } = this;
    return this.patience.look({
      expected,
      requests,
      replies,
      bytesRead: socket.bytesRead,
      replyProgress: exchanges[0]?.progress,
    });
  }

  isLast(exchange: Exchange): boolean {
    return this.lastWords === '' && !this.sequel && exchange === this.exchanges.at(-1);
  }

  createResponse(request: IncomingMessage): ServerResponse {
    const response = new (process.getBuiltinModule('node:http').ServerResponse)(request);
    this.lastWords = '';
    this.detached?.handOver();
    response.assignSocket(this.socket);
    return response.on('finish', this.replied);
  }

  upgrade(request: IncomingMessage, acceptance: Acceptance, opened: (link: MessageLink) => void): void {
    const { socket, site } = this;
    this.detached?.handOver((rest) => {
      const link = site.shakeHands(request, rest, acceptance);
      if (!link) return;
      this.isUpgraded = true;
      socket.off('end', this.clientEnded).off('close', this.closed);
      Reflect.deleteProperty(socket, 'destroySoon');
      opened(link);
      this.exchanges.pop()?.listener?.ended();
      site.forget(socket);
      site.finished(this);
    });
  }

  cut(error: Error, reset = false): void {
    // Only bare TCP can be reset. TLS shows a cut by the lack of its closing alert.
    if (reset && !('encrypted' in this.socket) && !this.socket.destroyed) this.socket.resetAndDestroy();
    else this.socket.destroy();
    this.endAfter(0, error);
  }

  private get isReceiving(): boolean {
    return this.arriving?.complete === false;
  }

  private get expected(): Expected {
    if (this.isReceiving) return this.socket.isPaused() ? 'nothing' : 'body';
    // An idle connection should not keep a whole request in memory.
    this.arriving = undefined;
    return this.exchanges.length === 0 ? 'head' : 'nothing';
  }

  private screen(request: IncomingMessage): 'plain' | 'opening' | 'refused' {
    if (this.lastWords !== undefined) return 'refused';
    const { method = '', url: target = '', rawHeaders, httpVersion } = request;
    const verdict = screenRequest({ method, target, rawHeaders }, httpVersion);
    if (typeof verdict === 'string') return verdict;
    this.refuse(verdict);
    return 'refused';
  }

  private refuse(status: 400 | 431): void {
    this.ignored++;
    this.lastWords ??= refusal(status);
    this.advance();
  }

  /** Does whatever is next. */
  private advance(): void {
    const { exchanges } = this;
    if (exchanges.length === 0) {
      const { sequel } = this;
      this.sequel = undefined;
      if (sequel) sequel();
      if (exchanges.length === 0 && this.lastWords !== undefined) this.hangUp();
    }
    while (this.handed < exchanges.length && this.handed < MAX_HANDLED) {
      this.site.handle(exchanges[this.handed++] as Exchange);
    }
  }

  /** Gives up all but the first `count` exchanges, and ends the connection after those. */
  private endAfter(count: number, error?: Error): void {
    const lost = this.exchanges.splice(count);
    this.handed = Math.min(this.handed, count);
    this.sequel = undefined;
    // A refusal must not be taken for the reply to an earlier request.
    if (count > 0 || lost.length > 1) this.lastWords = '';
    this.lastWords ??= '';
    this.ignored += lost.length;
    for (const exchange of lost) exchange.abort(error ?? clientGone());
    if (this.exchanges.length === 0) this.hangUp();
  }

  /** If the client may still be sending, its input is discarded until it closes too, or runs out of time. */
  private hangUp(): void {
    const { socket } = this;
    this.release();
    this.detached?.handOver();
    if (socket.writable) {
      socket.end(this.lastWords ?? '');
      if (this.ignored === 0 && !this.isReceiving && !this.detached) socket.once('finish', () => socket.destroy());
    }
    this.site.finished(this);
  }

  /** node:http resumes a socket after each request that it has read, so a pause holds only if it follows that. */
  private hold(): void {
    if (this.isHeld) return;
    this.isHeld = true;
    process.nextTick(() => this.isHeld && this.socket.on('resume', this.pause).pause().resume());
  }

  private release(): void {
    if (!this.isHeld) return;
    this.isHeld = false;
    this.socket.off('resume', this.pause).resume();
  }

  private readonly pause = (): void => void this.socket.pause();

  /** Replies leave in order, so this is about the oldest. */
  private readonly replied = (): void => {
    // Node reports a write that was dropped with its socket as a success.
    if (this.socket.destroyed || this.socket.errored) return;
    const exchange = this.exchanges.shift();
    if (!exchange) return;
    this.handed--;
    this.replies++;
    exchange.listener?.ended();
    if (this.exchanges.length <= MAX_HANDLED && this.ignored <= MAX_HANDLED) this.release();
    this.advance();
  };

  /** A half-close counts as going away, but the replies that are complete are still sent. */
  private readonly clientEnded = (): void => {
    if (this.exchanges.every((exchange) => exchange.isAnswered)) this.endAfterAnswered();
    else this.site.catchUp(this.endAfterAnswered);
  };

  private readonly endAfterAnswered = (): void => {
    const unanswered = this.exchanges.findIndex((exchange) => !exchange.isAnswered);
    if (!this.isUpgraded) this.endAfter(unanswered < 0 ? this.exchanges.length : unanswered);
  };

  private readonly closed = (): void => {
    this.endAfter(0);
    this.site.forget(this.socket);
  };
}

function ignore(): void {}

function clientGone(): AnyEventError {
  return new AnyEventError('ECONNRESET', 'the connection ended before the reply was complete');
}

function refusal(status: 400 | 431): string {
  const fields = `Date: ${new Date().toUTCString()}\r\nConnection: close\r\nContent-Length: 0`;
  return `HTTP/1.1 ${status} ${REFUSALS[status]}\r\n${fields}\r\n\r\n`;
}
