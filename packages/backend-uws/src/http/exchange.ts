import type { HttpRequest, HttpResponse, us_socket_context_t } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type HttpExchange,
  type InetAddress,
  type Loop,
  type MessageLink,
  type ReplyHead,
  type Stream,
} from '@anyevent/core/backend';
import type { Host } from '../listen/server.js';
import type { PeerAddress, Peers } from '../peer-address.js';
import { wellFormed } from '../text.js';
import { ChunkedBody } from './chunked-body.js';
import { headerOf, headText, readHeaders, readTarget } from './head.js';
import type { ReplyBody } from './reply-body.js';
import { RequestBody } from './request-body.js';
import { SizedBody } from './sized-body.js';
import { Wire, type WireListener } from './wire.js';

const CLOSE_OPTION = /(?:^|,)[ \t]*close[ \t]*(?:,|$)/i;
const SAY_CLOSE = '\r\nConnection: close';

/** A handshake that is being finished. */
export interface Opening {
  protocol: string | undefined;
  opened(link: MessageLink): void;
}

/** What an exchange needs of its server. */
export interface Site {
  readonly loop: Loop;
  readonly peers: Peers;
  /** The exchange for whose request uWS is calling now. */
  readonly current: Exchange | undefined;
  /** For the socket that uWS opens next. */
  opening: Opening | undefined;
  forget(exchange: Exchange): void;
}

/** One request of uWS, and its response. */
export class Exchange implements HttpExchange, WireListener {
  listener: HttpExchange['listener'] = undefined;
  readonly method: string;
  readonly target: string;
  readonly rawHeaders: string[];
  body: RequestBody | undefined = undefined;
  isOpening = false;
  readonly host: Host;
  readonly wire: Wire;
  private readonly site: Site;
  private readonly peer: PeerAddress;
  /** uWS gives one for each GET whose key has the right length. */
  private readonly context: us_socket_context_t | undefined;
  private endsConnection = false;
  private output: ReplyBody | undefined = undefined;

  constructor(site: Site, host: Host, response: HttpResponse, request: HttpRequest, context?: us_socket_context_t) {
    this.method = request.getCaseSensitiveMethod();
    this.target = readTarget(request);
    this.rawHeaders = readHeaders(request);
    this.host = host;
    this.wire = new Wire(response, this);
    this.site = site;
    this.peer = site.peers.addressOf(response);
    this.context = context;
  }

  get remoteAddress(): InetAddress | undefined {
    return this.peer.toAddress();
  }

  /** Reads the framing of a request that has passed the screen. */
  admit(kind: 'plain' | 'opening'): void {
    const { rawHeaders } = this;
    const connection = headerOf(rawHeaders, 'connection');
    const isChunked = headerOf(rawHeaders, 'transfer-encoding') !== undefined;
    this.isOpening = kind === 'opening';
    // uWS would take the trailers of a chunked request for the next request.
    this.endsConnection = isChunked || (connection !== undefined && CLOSE_OPTION.test(connection));
    if (isChunked || Number(headerOf(rawHeaders, 'content-length') ?? 0) > 0) {
      this.body = new RequestBody(this.site.loop, this.wire);
    }
  }

  respond(head: ReplyHead, body: string | Uint8Array | undefined): void {
    const { wire } = this;
    this.endsConnection ||= head.close;
    wire.letFlow();
    if (this.isLast()) this.respondLast(head, body);
    else if (this.site.current === this && wire.response) this.respondNow(wire.response, head, body);
    else wire.write((response) => this.respondNow(response, head, body));
  }

  stream(head: ReplyHead): Stream {
    const { length } = head;
    this.endsConnection ||= head.close;
    if (length !== undefined) {
      this.wire.write((response) => response.writeStatus(this.textOf(head)).tryEnd('', length));
      return this.sizedBody(length);
    }
    this.output = new ChunkedBody(this.site.loop, this.wire, {
      isLast: () => this.isLast(),
      closesByItself: headerOf(this.rawHeaders, 'connection')?.toLowerCase() === 'close',
      head: () => this.textOf(head),
      sendEmpty: () => this.respond({ ...head, length: 0 }, undefined),
    });
    return this.output;
  }

  upgrade({ protocol, headers }: { protocol: string | undefined; headers: string[] }, opened: Opening['opened']): void {
    const { site, wire, context, rawHeaders } = this;
    if (!context) {
      wire.cut(new AnyEventError('EPROTO', 'uWebSockets.js does not take this for an opening request'));
      return;
    }
    const shakeHands = (): void => {
      const key = headerOf(rawHeaders, 'sec-websocket-key') ?? '';
      const extensions = headerOf(rawHeaders, 'sec-websocket-extensions') ?? '';
      wire.write((response) => {
        site.opening = { protocol, opened };
        response.writeStatus(headText(101, headers)).upgrade({}, key, protocol ?? '', extensions, context);
      });
      wire.release();
    };
    // Inside its call for another request, uWS would take that one's connection for the upgraded one.
    if (site.current === this) shakeHands();
    else realTimers.soon(shakeHands);
  }

  ended(error?: AnyEventError): void {
    if (error) this.output?.lose();
    this.listener?.ended(error);
  }

  released(): void {
    this.site.forget(this);
  }

  private isLast(): boolean {
    return this.endsConnection || !this.host.isListening;
  }

  private textOf({ status, headers }: ReplyHead, more = ''): string | Buffer {
    return headText(status, headers, this.isLast() ? SAY_CLOSE + more : more);
  }

  /** The common case. `end` would buffer the body, and give its client 12 s. */
  private respondNow(response: HttpResponse, head: ReplyHead, body: string | Uint8Array | undefined): void {
    const { length } = head;
    if (body === undefined) {
      // Given the length, `endWithoutBody` would break the connection for the next request.
      response.writeStatus(this.textOf(head, lengthField(length))).endWithoutBody();
    } else if (!response.writeStatus(this.textOf(head)).tryEnd(wellFormed(body), length as number)[1]) {
      this.sizedBody(length as number).write(Buffer.from(body).subarray(response.getWriteOffset()));
      return;
    }
    this.wire.release();
  }

  private respondLast(head: ReplyHead, body: string | Uint8Array | undefined): void {
    if (body !== undefined) {
      this.stream(head).write(Buffer.from(body));
      return;
    }
    // Any end of a head that uWS writes would finish the reply, so all of this one is ours.
    const end = `${lengthField(head.length)}\r\nDate: ${new Date().toUTCString()}\r\n`;
    this.wire.write((response) => response.writeStatus(this.textOf(head, end)));
    this.wire.hangUp();
  }

  private sizedBody(length: number): ReplyBody {
    this.output = new SizedBody(this.site.loop, this.wire, () => this.isLast(), length);
    return this.output;
  }
}

function lengthField(length: number | undefined): string {
  return length === undefined ? '' : `\r\nContent-Length: ${length}`;
}
