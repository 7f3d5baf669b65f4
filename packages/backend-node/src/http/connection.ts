import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import {
  AnyEventError,
  type InetAddress,
  type Loop,
  type MessageLink,
  screenRequest,
  type TlsInfo,
} from '@anyevent/core/backend';
import { inetAddress } from '../streams/socket-stream.js';
import { tlsInfoOf } from '../tls/terminator.js';
import type { Acceptance } from '../ws/handshake.js';
import { DetachedSocket, headWithoutUpgrade } from './detached-socket.js';
import { Exchange, type ExchangeConnection } from './exchange.js';
import { type ExpectedInput, StallDetector } from './stall-detector.js';

/** The most pipelined requests that are handled at once. If more are waiting, the socket is paused. */
const MAX_CONCURRENT = 16;

const STATUS_TEXTS = { 400: 'Bad Request', 431: 'Request Header Fields Too Large' };

/** The part of a server that a connection uses. */
export interface ConnectionOwner {
  readonly loop: Loop;
  readonly keepAlive: string | undefined;
  handle(exchange: Exchange): void;
  /** Makes node:http parse the socket again. */
  reattach(socket: Socket): void;
  /** Completes the WebSocket handshake. Returns undefined if the client has disconnected. */
  acceptWebSocket(request: IncomingMessage, rest: Buffer, acceptance: Acceptance): MessageLink | undefined;
  /** Calls back once the handler has had a chance to answer the requests received so far. */
  catchUp(done: () => void): void;
  /** Reports that the connection has finished its last exchange. */
  finished(connection: Connection): void;
  /** Reports that the socket has closed or become a WebSocket. */
  forget(socket: Socket): void;
}

/** One client connection. It keeps the requests in order, and decides how the connection ends. */
export class Connection implements ExchangeConnection {
  readonly loop: Loop;
  readonly remoteAddress: InetAddress | undefined;
  private readonly owner: ConnectionOwner;
  private readonly socket: Socket;
  private readonly stallDetector = new StallDetector();
  /** The exchanges whose replies are unsent, oldest first. Core has been given the first `dispatched` of them. */
  private readonly exchanges: Exchange[] = [];
  private dispatched = 0;
  private requests = 0;
  private replies = 0;
  /** The latest request, while more of its body may arrive. */
  private incoming: IncomingMessage | undefined = undefined;
  /** The text to send after the last reply, usually ''. Once it is set, no more requests are accepted. */
  private finalOutput: string | undefined = undefined;
  /** The number of requests that will get no reply. */
  private ignored = 0;
  private closesAfterNext = false;
  private isPaused = false;
  private isUpgraded = false;
  /** Whether the socket was intact when the current 'finish' event began. It is tracked only after `stop`. */
  private wasIntact = false;
  private detached: DetachedSocket | undefined = undefined;
  /** The next step for a detached socket, which runs once the earlier replies have been sent. */
  private afterReplies: (() => void) | undefined = undefined;
  /** The headers as the client sent them, for a request that is parsed again without its Upgrade header. */
  private originalHeaders: string[] | undefined = undefined;

  constructor(owner: ConnectionOwner, socket: Socket) {
    this.loop = owner.loop;
    this.remoteAddress = inetAddress(socket.remoteAddress, socket.remotePort);
    this.owner = owner;
    this.socket = socket;
    // By default, a TLS socket ends its output as soon as the client ends its own.
    socket.allowHalfOpen = true;
    socket.on('error', ignore).on('end', this.onClientEnd).on('close', this.onClose);
    // node:http calls this after the last reply. Closing with unread input would cause a reset, and lose the reply.
    socket.destroySoon = () => this.endAfter(1);
  }

  get tls(): TlsInfo | undefined {
    return tlsInfoOf(this.socket);
  }

  get keepAlive(): string | undefined {
    return this.owner.keepAlive;
  }

  onRequest(request: IncomingMessage, response: ServerResponse, expectsContinue = false): void {
    if (this.originalHeaders) [request.rawHeaders, this.originalHeaders] = [this.originalHeaders, undefined];
    this.requests++;
    if (this.screen(request) === 'refused') {
      request.resume();
      if (++this.ignored > MAX_CONCURRENT) this.pauseInput();
      return;
    }
    if (this.closesAfterNext) this.finalOutput = '';
    const exchange = new Exchange(this, request, response);
    this.incoming = exchange.body && request;
    if (expectsContinue) response.writeContinue();
    response.on('finish', this.onReplySent);
    if (this.exchanges.push(exchange) > MAX_CONCURRENT) this.pauseInput();
    this.advance();
  }

  closeAfterNextRequest(): void {
    this.closesAfterNext = true;
  }

  /** Takes over the socket when node:http stops parsing at an Upgrade header, whichever protocol it names. */
  detach(request: IncomingMessage, rest: Buffer): void {
    const { socket } = this;
    this.resumeInput();
    const detached = new DetachedSocket(socket, rest);
    this.detached = detached;
    const kind = this.screen(request);
    if (kind === 'refused') return;
    this.afterReplies = () => {
      if (kind === 'opening') {
        this.exchanges.push(new Exchange(this, request, undefined));
        return;
      }
      this.detached = undefined;
      this.originalHeaders = request.rawHeaders;
      detached.stopBuffering((body) => {
        socket.unshift(Buffer.concat([headWithoutUpgrade(request), body]));
        this.owner.reattach(socket);
      });
    };
    this.advance();
  }

  onParseError(status: 400 | 431): void {
    if (!this.incoming || this.incoming.complete) {
      this.refuse(status);
      return;
    }
    // The error is in a body, so the handler already has the request. A 400 can only replace that request's reply.
    if (this.exchanges.length === 1 && !this.exchanges[0]?.headersSent) this.finalOutput = errorReply(400);
    this.incoming = undefined;
    this.ignored++;
    this.endAfter(
      0,
      new AnyEventError('ECONNRESET', "the client's request is malformed, so the connection was closed"),
    );
  }

  /** Ends the connection once the requests received so far have been answered. */
  stop(): void {
    // Once its server is closed, Deno destroys the socket in its own 'finish' listener, which runs before ours.
    for (const exchange of this.exchanges) {
      exchange.beforeFinish(() => {
        this.wasIntact = this.isIntact;
      });
    }
    if (this.exchanges.length > 0) this.finalOutput ??= '';
    else if (this.isReceiving || this.socket.writableEnded) this.endAfter(0);
    else this.abort(clientGone());
  }

  /** Runs on each tick of the server's StallTimer. Returns the number of ticks for which the client has stalled. */
  check(): number {
    const { expected, requests, replies, socket, exchanges } = this;
    return this.stallDetector.check({
      expected,
      requests,
      replies,
      bytesRead: socket.bytesRead,
      replyProgress: exchanges[0]?.progress,
    });
  }

  isLast(exchange: Exchange): boolean {
    return this.finalOutput === '' && !this.afterReplies && exchange === this.exchanges.at(-1);
  }

  createResponse(request: IncomingMessage): ServerResponse {
    const response = new (process.getBuiltinModule('node:http').ServerResponse)(request);
    this.finalOutput = '';
    this.detached?.stopBuffering();
    response.assignSocket(this.socket);
    return response.on('finish', this.onReplySent);
  }

  upgrade(request: IncomingMessage, acceptance: Acceptance, opened: (link: MessageLink) => void): void {
    const { socket, owner } = this;
    this.detached?.stopBuffering((rest) => {
      const link = owner.acceptWebSocket(request, rest, acceptance);
      if (!link) return;
      this.isUpgraded = true;
      socket.off('end', this.onClientEnd).off('close', this.onClose);
      // Deleting the property would put the socket in V8's dictionary mode, which slows every later write.
      socket.destroySoon = Object.getPrototypeOf(socket).destroySoon;
      opened(link);
      this.exchanges.pop()?.listener?.ended();
      owner.forget(socket);
      owner.finished(this);
    });
  }

  abort(error: Error, reset = false): void {
    // Only plain TCP can be reset. Over TLS, the missing close_notify shows that the connection was aborted.
    if (reset && this.remoteAddress && !('encrypted' in this.socket) && !this.socket.destroyed)
      this.socket.resetAndDestroy();
    else this.socket.destroy();
    this.endAfter(0, error);
  }

  private get isIntact(): boolean {
    return !this.socket.destroyed && !this.socket.errored;
  }

  private get isReceiving(): boolean {
    return this.incoming?.complete === false;
  }

  private get expected(): ExpectedInput {
    if (this.isReceiving) return this.socket.isPaused() ? 'nothing' : 'body';
    // An idle connection should not keep a whole request in memory.
    this.incoming = undefined;
    return this.exchanges.length === 0 ? 'head' : 'nothing';
  }

  private screen(request: IncomingMessage): 'plain' | 'opening' | 'refused' {
    if (this.finalOutput !== undefined) return 'refused';
    const { method = '', url: target = '', rawHeaders, httpVersion } = request;
    const verdict = screenRequest({ method, target, rawHeaders }, httpVersion);
    if (typeof verdict === 'string') return verdict;
    this.refuse(verdict);
    return 'refused';
  }

  private refuse(status: 400 | 431): void {
    this.ignored++;
    this.finalOutput ??= errorReply(status);
    this.advance();
  }

  /** Dispatches waiting requests. With none left, continues with a detached socket or ends the connection. */
  private advance(): void {
    const { exchanges } = this;
    if (exchanges.length === 0) {
      const { afterReplies } = this;
      this.afterReplies = undefined;
      if (afterReplies) afterReplies();
      if (exchanges.length === 0 && this.finalOutput !== undefined) this.endSocket();
    }
    while (this.dispatched < exchanges.length && this.dispatched < MAX_CONCURRENT) {
      this.owner.handle(exchanges[this.dispatched++] as Exchange);
    }
  }

  /** Aborts all but the first `count` exchanges, and ends the connection after those. */
  private endAfter(count: number, error?: Error): void {
    const lost = this.exchanges.splice(count);
    this.dispatched = Math.min(this.dispatched, count);
    this.afterReplies = undefined;
    // The client must not mistake an error reply for the reply to an earlier request.
    if (count > 0 || lost.length > 1) this.finalOutput = '';
    this.finalOutput ??= '';
    this.ignored += lost.length;
    for (const exchange of lost) exchange.abort(error ?? clientGone());
    if (this.exchanges.length === 0) this.endSocket();
  }

  /** Ends the output. If the client may still be sending, its input is discarded until it closes or times out. */
  private endSocket(): void {
    const { socket } = this;
    this.resumeInput();
    this.detached?.stopBuffering();
    if (socket.writable) {
      socket.end(this.finalOutput ?? '');
      if (this.ignored === 0 && !this.isReceiving && !this.detached) socket.once('finish', () => socket.destroy());
    }
    this.owner.finished(this);
  }

  /** node:http resumes the socket after each request that it parses, so the pause is repeated after each resume. */
  private pauseInput(): void {
    if (this.isPaused) return;
    this.isPaused = true;
    process.nextTick(() => this.isPaused && this.socket.on('resume', this.pause).pause().resume());
  }

  private resumeInput(): void {
    if (!this.isPaused) return;
    this.isPaused = false;
    this.socket.off('resume', this.pause).resume();
  }

  private readonly pause = (): void => void this.socket.pause();

  /** Replies are sent in order, so this event belongs to the oldest exchange. */
  private readonly onReplySent = (): void => {
    // Node reports a write that was dropped with its socket as a success.
    if (!this.isIntact && !this.wasIntact) return;
    const exchange = this.exchanges.shift();
    if (!exchange) return;
    this.dispatched--;
    this.replies++;
    exchange.listener?.ended();
    if (this.exchanges.length <= MAX_CONCURRENT && this.ignored <= MAX_CONCURRENT) this.resumeInput();
    this.advance();
  };

  /** A half-close counts as a disconnect, but replies that are already complete are still sent. */
  private readonly onClientEnd = (): void => {
    if (this.exchanges.every((exchange) => exchange.isAnswered)) this.endAfterAnswered();
    else this.owner.catchUp(this.endAfterAnswered);
  };

  private readonly endAfterAnswered = (): void => {
    const unanswered = this.exchanges.findIndex((exchange) => !exchange.isAnswered);
    if (!this.isUpgraded) this.endAfter(unanswered < 0 ? this.exchanges.length : unanswered);
  };

  private readonly onClose = (): void => {
    this.endAfter(0);
    this.owner.forget(this.socket);
  };
}

function ignore(): void {}

function clientGone(): AnyEventError {
  return new AnyEventError('ECONNRESET', 'the connection ended before the reply was complete');
}

function errorReply(status: 400 | 431): string {
  const fields = `Date: ${new Date().toUTCString()}\r\nConnection: close\r\nContent-Length: 0`;
  return `HTTP/1.1 ${status} ${STATUS_TEXTS[status]}\r\n${fields}\r\n\r\n`;
}
