import { type HttpExchange, isBytes, type Loop, type MessageLink } from '../../runtime/index.js';
import { bodySourceOf, discardBody, endingAt, isStreamed } from './body-sources.js';
import { BodyWriter, NoOutput } from './body-writer.js';
import { acceptanceOf, type Head, headOf } from './reply.js';
import type { ReplyBody, ReplyHeaders, ServerReply } from './types.js';
import type { WebSocketCallback } from './websockets.js';

/** A longer body is streamed, so that a backend sees its progress and never has to copy it whole. */
const MAX_WHOLE = 64 * 1024;

/** What a ReplySender asks of its request, and reports to it. */
export interface ReplySenderListener {
  readonly isDisconnected: boolean;
  /** Whether a body that fails with `error` only stops because the server is closing. */
  isClosingError(error: unknown): boolean;
  /** The reply no longer needs the request's body. */
  dropInput(): void;
  /** A streamed body has failed. If the reply has started, the connection is aborted. */
  bodyFailed(error: unknown): void;
  upgraded(link: MessageLink, callback: WebSocketCallback): void;
}

/** Sends the reply of one exchange. A method that throws for an invalid reply has sent nothing. */
export class ReplySender {
  /** Undefined until the reply has started. It is set first, because a backend may end the exchange inside its methods. */
  status: number | undefined = undefined;
  private readonly loop: Loop;
  private readonly exchange: HttpExchange;
  private readonly listener: ReplySenderListener;
  private writer: BodyWriter | undefined = undefined;

  constructor(loop: Loop, exchange: HttpExchange, listener: ReplySenderListener) {
    this.loop = loop;
    this.exchange = exchange;
    this.listener = listener;
  }

  get hasStarted(): boolean {
    return this.status !== undefined;
  }

  send(reply: ServerReply, defaultStatus = 200): void {
    const { status = defaultStatus, headers, body = null } = reply;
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
      this.stream(head, body as NonNullable<ReplyBody>);
    }
  }

  sendStatus(status: number, headers?: ReplyHeaders): void {
    this.respond(headOf('GET', status, headers, null), undefined);
  }

  /** `offered` lists the subprotocols of an opening request. */
  accept(reply: Parameters<typeof acceptanceOf>[0], offered: readonly string[] | undefined): void {
    const acceptance = acceptanceOf(reply, offered);
    const { webSocket } = reply;
    if (this.exchange.isOpening) {
      this.status = 101;
      this.exchange.upgrade(acceptance, (link) => this.listener.upgraded(link, webSocket));
    } else {
      const head = headOf('GET', 426, { Upgrade: 'websocket' }, null);
      head.headers.push('Connection', 'Upgrade');
      this.respond(head, undefined);
    }
  }

  /** Stops a streamed body, because the client has disconnected. */
  stop(): void {
    this.writer?.stop();
  }

  private respond(head: Head, body: string | Uint8Array | undefined): void {
    if (this.listener.isDisconnected) return;
    this.status = head.status;
    this.exchange.respond(head, body);
    this.listener.dropInput();
  }

  private stream(head: Head, body: NonNullable<ReplyBody>): void {
    const { listener } = this;
    const whole = bodySourceOf(body);
    // A body of a stated length would be incomplete if it ended early.
    const source = head.length === undefined ? endingAt(whole, (error) => listener.isClosingError(error)) : whole;
    // A streamed reply may be made from the request's body. Any other must not wait for a client that is still sending.
    if (!isStreamed(body)) listener.dropInput();
    this.status = head.status;
    this.writer = new BodyWriter(source, this.exchange.stream(head), head.length, (failure) => {
      listener.dropInput();
      if (failure) listener.bodyFailed(failure.error);
    });
    this.writer.run();
  }

  /** With a length of 0 the head is the whole reply, so it waits until the body has proved to be empty. */
  private respondIfEmpty(head: Head, body: NonNullable<ReplyBody>): void {
    this.writer = new BodyWriter(bodySourceOf(body), new NoOutput(this.loop), 0, (failure) => {
      if (failure) this.listener.bodyFailed(failure.error);
      else this.respond(head, undefined);
    });
    this.writer.run();
  }
}
