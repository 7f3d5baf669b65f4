import type { HttpRequest, HttpResponse, us_socket_context_t } from 'uWebSockets.js';
import { hasCloseOption, realTimers } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type HttpExchange,
  type InetAddress,
  type Loop,
  type MessageLink,
  type MessageSettings,
  type ReplyHead,
  type Stream,
} from '@anyevent/core/backend';
import type { Host } from '../listen/server.js';
import type { PeerAddress, Peers } from '../peer-address.js';
import {
  closesAfterReply,
  completeHead,
  encodeText,
  MAX_CORKED,
  MAX_IDLE_TIME,
  readTarget,
  sendsContinue,
  upgradeInCork,
  writeContinue,
  writeHead,
  writeHeadAfterContinue,
} from '../undocumented.js';
import { UwsLink } from '../ws/link.js';
import { openSocket, type Socket } from '../ws/socket.js';
import { ChunkedBody, type ChunkedReply } from './chunked-body.js';
import { Connection, type ConnectionListener } from './connection.js';
import { formatHead, headerOf, readHeaders } from './head.js';
import type { ReplyBody } from './reply-body.js';
import { RequestBody } from './request-body.js';
import { SizedBody } from './sized-body.js';

const CONTINUE_OPTION = /(?:^|,)[ \t]*100-continue[ \t]*(?:,|$)/i;
const CONNECTION_CLOSE = '\r\nConnection: close';

/** What an exchange needs of its server. */
export interface ExchangeOwner {
  readonly loop: Loop;
  readonly peers: Peers;
  readonly settings: MessageSettings;
  /** The header line, after a line end, of a reply whose connection stays open. */
  readonly keepAliveHeader: string;
  /** The exchange whose request handler uWS is running now. */
  readonly current: Exchange | undefined;
  forget(exchange: Exchange): void;
}

/** One request of uWS, and its response. */
export class Exchange implements HttpExchange, ConnectionListener, ChunkedReply {
  listener: HttpExchange['listener'] = undefined;
  readonly method: string;
  readonly target: string;
  readonly rawHeaders: string[];
  body: RequestBody | undefined = undefined;
  isOpening = false;
  readonly host: Host;
  readonly connection: Connection;
  private readonly owner: ExchangeOwner;
  private readonly peer: PeerAddress;
  /** uWS gives one for each GET whose WebSocket key has the right length. */
  private readonly context: us_socket_context_t | undefined;
  private endsConnection = false;
  private wroteContinue = false;
  private output: ReplyBody | undefined = undefined;

  constructor(
    owner: ExchangeOwner,
    host: Host,
    response: HttpResponse,
    request: HttpRequest,
    context?: us_socket_context_t,
  ) {
    this.method = request.getCaseSensitiveMethod();
    this.target = readTarget(request);
    this.rawHeaders = readHeaders(request);
    this.host = host;
    this.connection = new Connection(response, this);
    this.owner = owner;
    this.peer = owner.peers.addressOf(response);
    this.context = context;
  }

  get remoteAddress(): InetAddress | undefined {
    return this.peer.toAddress();
  }

  get isLast(): boolean {
    return this.endsConnection || !this.host.isListening;
  }

  get closesByItself(): boolean {
    return closesAfterReply(headerOf(this.rawHeaders, 'connection'));
  }

  /** Reads the framing of a request that `screenRequest` has passed. */
  admit(kind: 'plain' | 'opening'): void {
    const { rawHeaders } = this;
    const isChunked = headerOf(rawHeaders, 'transfer-encoding') !== undefined;
    this.isOpening = kind === 'opening';
    // uWS would parse the trailers of a chunked request as the next request.
    this.endsConnection = isChunked || hasCloseOption(headerOf(rawHeaders, 'connection'));
    if (!isChunked && !(Number(headerOf(rawHeaders, 'content-length') ?? 0) > 0)) return;
    this.body = new RequestBody(this.owner.loop, this.connection);
    const expect = headerOf(rawHeaders, 'expect');
    this.wroteContinue = expect !== undefined && !sendsContinue(expect) && CONTINUE_OPTION.test(expect);
    if (this.wroteContinue) this.connection.write(writeContinue);
  }

  respond(head: ReplyHead, body: string | Uint8Array | undefined): void {
    const { connection } = this;
    this.endsConnection ||= head.close;
    connection.resume();
    if (this.isLast) this.respondAndClose(head, body);
    else if (this.owner.current === this && connection.response) this.respondNow(connection.response, head, body);
    else connection.write((response) => this.respondNow(response, head, body));
  }

  stream(head: ReplyHead): Stream {
    const { loop } = this.owner;
    this.endsConnection ||= head.close;
    const text = formatHead(head.status, head.headers) + (this.isLast ? CONNECTION_CLOSE : this.owner.keepAliveHeader);
    this.output =
      head.length === undefined
        ? new ChunkedBody(loop, this, text, () => this.respond({ ...head, length: 0 }, undefined))
        : new SizedBody(loop, this, head.length, text);
    return this.output;
  }

  upgrade(
    { protocol, headers }: { protocol: string | undefined; headers: string[] },
    opened: (link: MessageLink) => void,
  ): void {
    const { owner, connection, context, rawHeaders } = this;
    if (!context) {
      connection.cut(new AnyEventError('EPROTO', 'uWebSockets.js does not take this for an opening request'));
      return;
    }
    const key = headerOf(rawHeaders, 'sec-websocket-key') ?? '';
    const extensions = headerOf(rawHeaders, 'sec-websocket-extensions') ?? '';
    const head = formatHead(101, headers);
    const upgrade = (): void => {
      connection.write((response) => writeHead(response, head));
      if (connection.response) upgradeInCork(connection.response, {}, key, protocol ?? '', extensions, context);
    };
    const wrap = (socket: Socket): UwsLink => new UwsLink(socket, this.remoteAddress, protocol, owner.settings);
    const accept = (): void => {
      const link = openSocket(this.host, upgrade, wrap);
      if (link) opened(link);
      connection.release();
    };
    // Inside its handler for another request, uWS would mistake that request's connection for the upgraded one.
    if (owner.current === this) accept();
    else realTimers.soon(accept);
  }

  writeHead(response: HttpResponse, head: string): HttpResponse {
    if (!this.wroteContinue) return writeHead(response, head);
    if (head.includes(': ')) return writeHeadAfterContinue(response, head);
    return writeHeadAfterContinue(response, `${head}\r\nConnection: keep-alive`);
  }

  allowDrain(): void {
    const { host } = this;
    host.retain();
    realTimers.after(MAX_IDLE_TIME, () => host.release());
  }

  ended(error?: AnyEventError): void {
    if (error) this.output?.abort();
    this.listener?.ended(error);
  }

  released(): void {
    this.owner.forget(this);
  }

  /** The common case. It uses `tryEnd`, because `end` would buffer the body and give the client only uWS's timeout. */
  private respondNow(response: HttpResponse, head: ReplyHead, body: string | Uint8Array | undefined): void {
    const text = formatHead(head.status, head.headers) + this.owner.keepAliveHeader;
    if (body === undefined) {
      // On 20.51, `endWithoutBody(length)` leaves the connection unable to take another request.
      this.writeHead(response, text + lengthHeader(head.length)).endWithoutBody();
    } else {
      const length = head.length as number;
      const data = typeof body === 'string' ? encodeText(body, length) : body;
      if (!this.writeHead(response, text).tryEnd(data, length)[1]) {
        this.output = new SizedBody(this.owner.loop, this, length, undefined);
        this.output.write(Buffer.from(data).subarray(response.getWriteOffset()));
        return;
      }
    }
    this.connection.release();
  }

  private respondAndClose(head: ReplyHead, body: string | Uint8Array | undefined): void {
    const { connection } = this;
    const text = formatHead(head.status, head.headers);
    const bytes = Buffer.from(body ?? '');
    // `end` closes at once, so a client that is still sending has to wait for such a reply. The other ways do not delay it,
    // but they cannot send a body of one byte.
    const suitsEnd = bytes.length === head.length && text.length + bytes.length <= MAX_CORKED;
    if (bytes.length === 1 || (suitsEnd && !connection.isReceiving && !this.wroteContinue)) {
      const whole = this.closesByItself || this.wroteContinue ? text + CONNECTION_CLOSE : text;
      connection.afterUpload(() => connection.finish((response) => this.writeHead(response, whole).end(bytes, true)));
    } else if (bytes.length > 0) {
      this.stream(head).write(bytes);
    } else {
      const whole = completeHead(text + CONNECTION_CLOSE + lengthHeader(head.length));
      connection.write((response) => this.writeHead(response, whole));
      connection.closeAfterReply();
    }
  }
}

function lengthHeader(length: number | undefined): string {
  return length === undefined ? '' : `\r\nContent-Length: ${length}`;
}
