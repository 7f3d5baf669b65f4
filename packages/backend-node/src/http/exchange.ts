import type { IncomingMessage, ServerResponse } from 'node:http';
import type { HttpExchange, InetAddress, Loop, MessageLink, ReplyHead, Stream } from '@anyevent/core/backend';
import type { Acceptance } from '../ws/handshake.js';
import { RequestBody, ResponseBody } from './bodies.js';

/** What an exchange needs of its connection. */
export interface Carrier {
  readonly loop: Loop;
  readonly remoteAddress: InetAddress | undefined;
  /** Whether no reply will follow this one. */
  isLast(exchange: Exchange): boolean;
  /** For an opening request that gets an ordinary reply after all. */
  createResponse(request: IncomingMessage): ServerResponse;
  upgrade(request: IncomingMessage, acceptance: Acceptance, opened: (link: MessageLink) => void): void;
  /** `reset` if the client could take a plain end of the connection for the end of a body. */
  cut(error: Error, reset?: boolean): void;
}

/** One request of node:http, and its response. */
export class Exchange implements HttpExchange {
  listener: HttpExchange['listener'] = undefined;
  readonly method: string;
  readonly target: string;
  readonly rawHeaders: string[];
  readonly isOpening: boolean;
  readonly body: Stream | undefined;
  private readonly carrier: Carrier;
  private readonly request: IncomingMessage;
  /** An opening request has none, until it is refused. */
  private response: ServerResponse | undefined;
  private output: ResponseBody | undefined = undefined;

  constructor(carrier: Carrier, request: IncomingMessage, response: ServerResponse | undefined) {
    this.method = request.method as string;
    this.target = request.url as string;
    this.rawHeaders = request.rawHeaders;
    this.isOpening = response === undefined;
    this.body = hasBody(request) ? new RequestBody(carrier.loop, request) : undefined;
    this.carrier = carrier;
    this.request = request;
    this.response = response;
  }

  get remoteAddress(): InetAddress | undefined {
    return this.carrier.remoteAddress;
  }

  get hasBegun(): boolean {
    return this.response?.headersSent ?? false;
  }

  get isAnswered(): boolean {
    return this.response?.writableEnded ?? false;
  }

  /** How much of its reply has left, if more is ready to. It is then the client's turn. */
  get progress(): number | undefined {
    return this.isAnswered || this.output?.sending ? (this.output?.sent ?? 0) : undefined;
  }

  respond(head: ReplyHead, body: string | Uint8Array | undefined): void {
    // Node sends the head in the encoding of a string that follows it, so only ASCII can go as a string.
    const isReady = body === undefined || (typeof body === 'string' && body.length === head.length);
    this.begin(head).end(isReady ? body : Buffer.from(body), 'latin1');
  }

  stream(head: ReplyHead): Stream {
    const endsByClosing = head.length === undefined && this.request.httpVersionMinor === 0;
    const cut = (): void => this.carrier.cut(new Error('the body of a reply has failed'), endsByClosing);
    this.output = new ResponseBody(this.carrier.loop, this.begin(head), head.length, cut);
    return this.output;
  }

  upgrade(acceptance: Acceptance, opened: (link: MessageLink) => void): void {
    this.carrier.upgrade(this.request, acceptance, opened);
  }

  /** The client will not get its reply. */
  abort(error: Error): void {
    this.output?.lose();
    if (this.listener) this.listener.ended(error);
    else this.body?.close();
  }

  private begin({ status, headers, length, close }: ReplyHead): ServerResponse {
    this.response ??= this.carrier.createResponse(this.request);
    // Said outright, as Node would take any other Connection header for a wish to go on.
    if (close || !this.response.shouldKeepAlive || this.carrier.isLast(this)) headers.push('Connection', 'close');
    // Last, as Node garbles a Content-Disposition that follows it.
    if (length !== undefined) headers.push('Content-Length', String(length));
    return this.response.writeHead(status, headers);
  }
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}
