import { decodeUtf8 } from '#host/text';
import type {
  ByteStream,
  Bytes,
  Future,
  HttpExchange,
  InetAddress,
  RequestHead,
  TlsInfo,
} from '../../runtime/index.js';
import { checkNonNegative, checkOptions } from '../../runtime/index.js';
import { authorityOf, withoutOrigin } from '../http-syntax/request-target.js';
import { listOf } from '../websocket/upgrade.js';
import { type BodyStream, WholeBody } from './request-body.js';
import type { RequestInput } from './request-input.js';
import type { ReplyOutcome, ServerRequest } from './types.js';

/** What a ServerRequest needs from its RequestContext. */
export interface RequestSource {
  readonly exchange: HttpExchange;
  readonly secure: boolean;
  readonly signal: AbortSignal;
  readonly closing: AbortSignal;
  readonly finished: Future<ReplyOutcome>;
  readonly input: RequestInput;
}

/** The handler's view of an exchange. Its members are computed only when the handler reads them. */
export class IncomingRequest implements ServerRequest {
  readonly method: string;
  readonly target: string;
  readonly #source: RequestSource;
  #headers: Record<string, string | undefined> | undefined = undefined;
  #query: URLSearchParams | undefined = undefined;
  #whole: WholeBody | undefined = undefined;

  constructor(source: RequestSource) {
    const { method, target } = source.exchange;
    this.method = method;
    this.target = withoutOrigin(target);
    this.#source = source;
  }

  get path(): string {
    const end = this.target.indexOf('?');
    return end < 0 ? this.target : this.target.slice(0, end);
  }

  get query(): URLSearchParams {
    this.#query ??= new URLSearchParams(this.target.slice(this.path.length));
    return this.#query;
  }

  get headers(): Readonly<Record<string, string | undefined>> {
    this.#headers ??= joinHeaders(this.#source.exchange);
    return this.#headers;
  }

  get remoteAddress(): InetAddress | undefined {
    return this.#source.exchange.remoteAddress;
  }

  get secure(): boolean {
    return this.#source.secure;
  }

  get signal(): AbortSignal {
    return this.#source.signal;
  }

  get closing(): AbortSignal {
    return this.#source.closing;
  }

  get finished(): Future<ReplyOutcome> {
    return this.#source.finished;
  }

  get tls(): TlsInfo | undefined {
    return this.#source.exchange.tls;
  }

  get webSocketProtocols(): readonly string[] | undefined {
    return this.#source.exchange.isOpening ? (listOf(this.headers['sec-websocket-protocol']) ?? []) : undefined;
  }

  body(): Future<Bytes> {
    return this.#read((bytes) => bytes);
  }

  text(): Future<string> {
    return this.#read((bytes) => this.#decode(bytes));
  }

  json<T = unknown>(): Future<T> {
    return this.#read((bytes) => {
      const text = this.#decode(bytes);
      try {
        return JSON.parse(text) as T;
      } catch (cause) {
        throw this.#source.input.clientError('EBADMSG', "the request's body is not JSON", cause);
      }
    });
  }

  stream(options?: { maxSize?: number | undefined }): ByteStream {
    checkOptions('options', options, { maxSize: checkNonNegative });
    return this.#open(options?.maxSize);
  }

  #open(limit?: number): BodyStream {
    return this.#source.input.open(Number(this.headers['content-length'] ?? 0), limit);
  }

  #read<T>(convert: (bytes: Bytes) => T): Future<T> {
    this.#whole ??= new WholeBody(this.#open());
    return this.#whole.as(convert);
  }

  #decode(bytes: Bytes): string {
    const text = decodeUtf8(bytes);
    if (text === undefined) throw this.#source.input.clientError('EBADMSG', "the request's body is not UTF-8");
    return text[0] === '\ufeff' ? text.slice(1) : text;
  }
}

function joinHeaders({ target, rawHeaders }: RequestHead): Record<string, string | undefined> {
  const headers: Record<string, string | undefined> = Object.create(null);
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = (rawHeaders[at] as string).toLowerCase();
    const value = rawHeaders[at + 1];
    const earlier = headers[name];
    headers[name] = earlier === undefined ? value : `${earlier}${name === 'cookie' ? '; ' : ', '}${value}`;
  }
  const authority = authorityOf(target);
  if (authority !== undefined) headers.host = authority;
  return headers;
}
