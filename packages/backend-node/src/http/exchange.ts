import type { IncomingMessage, ServerResponse } from 'node:http';
import type { HttpExchange, InetAddress, Loop, MessageLink, ReplyHead, Stream, TlsInfo } from '@anyevent/core/backend';
import type { Acceptance } from '../ws/handshake.js';
import { RequestBody, ResponseBody } from './bodies.js';
import { hasCloseOption } from './headers.js';

/** The part of a connection that an exchange uses. */
export interface ExchangeConnection {
  readonly loop: Loop;
  readonly remoteAddress: InetAddress | undefined;
  readonly tls: TlsInfo | undefined;
  /** The value of the Keep-Alive header, unless idle connections are never closed. */
  readonly keepAlive: string | undefined;
  /** Whether this exchange's reply is the last one on the connection. */
  isLast(exchange: Exchange): boolean;
  /** Creates the response for a WebSocket handshake request that gets an ordinary HTTP reply. */
  createResponse(request: IncomingMessage): ServerResponse;
  upgrade(request: IncomingMessage, acceptance: Acceptance, opened: (link: MessageLink) => void): void;
  /** Closes the connection. Pass `reset` if the client could mistake an orderly close for the end of the body. */
  abort(error: Error, reset?: boolean): void;
}

/** One request of node:http, and its response. */
export class Exchange implements HttpExchange {
  listener: HttpExchange['listener'] = undefined;
  readonly method: string;
  readonly target: string;
  readonly rawHeaders: string[];
  readonly isOpening: boolean;
  readonly body: Stream | undefined;
  private readonly connection: ExchangeConnection;
  private readonly request: IncomingMessage;
  /** A WebSocket handshake request has no response object unless the handler rejects it. */
  private response: ServerResponse | undefined;
  private output: ResponseBody | undefined = undefined;

  constructor(connection: ExchangeConnection, request: IncomingMessage, response: ServerResponse | undefined) {
    this.method = request.method as string;
    this.target = request.url as string;
    this.rawHeaders = request.rawHeaders;
    this.isOpening = response === undefined;
    this.body = hasBody(request) ? new RequestBody(connection.loop, request) : undefined;
    this.connection = connection;
    this.request = request;
    this.response = response;
  }

  get remoteAddress(): InetAddress | undefined {
    return this.connection.remoteAddress;
  }

  get tls(): TlsInfo | undefined {
    return this.connection.tls;
  }

  get headersSent(): boolean {
    return this.response?.headersSent ?? false;
  }

  get isAnswered(): boolean {
    return this.response?.writableEnded ?? false;
  }

  /** The number of reply bytes sent while more are waiting for the client, or else undefined. */
  get progress(): number | undefined {
    return this.isAnswered || this.output?.sending ? (this.output?.sent ?? 0) : undefined;
  }

  respond(head: ReplyHead, body: string | Uint8Array | undefined): void {
    // Node encodes the head like the string that follows it, so only an ASCII body can be passed as a string.
    const isReady = body === undefined || (typeof body === 'string' && body.length === head.length);
    this.writeHead(head).end(isReady ? body : Buffer.from(body), 'latin1');
  }

  stream(head: ReplyHead): Stream {
    const endsByClosing = head.length === undefined && this.request.httpVersionMinor === 0;
    const abortConnection = (): void =>
      this.connection.abort(new Error('the body of a reply has failed'), endsByClosing);
    this.output = new ResponseBody(
      this.connection.loop,
      this.writeHead(head, endsByClosing),
      head.length,
      abortConnection,
    );
    return this.output;
  }

  upgrade(acceptance: Acceptance, opened: (link: MessageLink) => void): void {
    this.connection.upgrade(this.request, acceptance, opened);
  }

  beforeFinish(listener: () => void): void {
    this.response?.prependListener('finish', listener);
  }

  /** Tells the handler that the client will not receive the reply. */
  abort(error: Error): void {
    this.output?.clientDisconnected();
    if (this.listener) this.listener.ended(error);
    else this.body?.close();
  }

  private writeHead({ status, headers, length, close }: ReplyHead, endsByClosing = false): ServerResponse {
    const { connection } = this;
    this.response ??= connection.createResponse(this.request);
    // Set the header explicitly, because Node treats any other Connection header as keep-alive.
    if (
      close ||
      endsByClosing ||
      !this.response.shouldKeepAlive ||
      // On Bun, a response's `shouldKeepAlive` ignores this header.
      hasCloseOption(this.request.headers.connection) ||
      connection.isLast(this)
    )
      headers.push('Connection', 'close');
    else if (connection.keepAlive) headers.push('Keep-Alive', connection.keepAlive);
    // Content-Length goes last, because Node corrupts a Content-Disposition that follows it.
    if (length !== undefined) headers.push('Content-Length', String(length));
    return this.response.writeHead(status, headers);
  }
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}
