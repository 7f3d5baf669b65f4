// Checks a handler's reply, and builds the head to send.
import { utf8Length } from '#host/text';
import type { ReplyHead } from '../../runtime/index.js';
import { checkFunction, checkInteger, isBytes, isPromiseLike, settings, show, wrongType } from '../../runtime/index.js';
import { checkField, checkFieldRecord } from '../http-syntax/fields.js';
import type { MessageSocket } from '../websocket/message-socket.js';
import { isStreamed } from './body-sources.js';
import type { ReplyBody, ServerReply } from './types.js';

const PLAIN_MEMBERS = ['status', 'headers', 'body', 'webSocket'];
const ACCEPTING_MEMBERS = [...PLAIN_MEMBERS, 'protocol'];
const CLOSE_OPTION = /(?:^|,)[ \t]*close[ \t]*(?:,|$)/i;
const HANDSHAKE_HEADER = /^(?:upgrade|sec-websocket-(?:accept|extensions|protocol))$/i;

/** The head of a reply, while it is being built. */
export class Head implements ReplyHead {
  readonly status: number;
  readonly headers: string[] = [];
  length: number | undefined = undefined;
  close = false;
  hasType = false;

  constructor(status: number, headers: unknown) {
    this.status = status;
    if (headers === undefined) return;
    checkFieldRecord('headers', headers);
    for (const name of Object.keys(headers)) {
      const value = headers[name];
      if (Array.isArray(value)) for (const item of value) this.add(name, item);
      else if (value !== undefined) this.add(name, Number.isFinite(value) ? String(value) : value);
    }
  }

  private add(name: string, value: unknown): void {
    checkField(name, value);
    switch (name.toLowerCase()) {
      case 'content-length':
        this.setLength(value);
        return;
      case 'connection':
        this.close ||= CLOSE_OPTION.test(value);
        return;
      // The server sets the framing, the date and the idle time itself.
      case 'transfer-encoding':
      case 'trailer':
      case 'date':
      case 'keep-alive':
        return;
      case 'content-type':
        this.hasType = true;
    }
    this.headers.push(name, value);
  }

  private setLength(value: string): void {
    const length = /^\d+$/.test(value) ? Number(value) : Number.NaN;
    if (!Number.isSafeInteger(length) || (this.length ?? length) !== length) {
      throw wrongType('Content-Length', 'one whole number', value);
    }
    this.length = length;
  }
}

/** Throws unless the value has the form of a reply. */
export function checkReply(reply: unknown): asserts reply is ServerReply {
  if (typeof reply !== 'object' || reply === null || (reply.constructor !== Object && !mayBeReply(reply))) {
    throw wrongType('a reply', 'an object with status, headers and body, or with webSocket', reply);
  }
  if (!settings.strict) return;
  const known = (reply as ServerReply).webSocket === undefined ? PLAIN_MEMBERS : ACCEPTING_MEMBERS;
  const unknown = Object.keys(reply).find((name) => !known.includes(name));
  if (unknown) throw new TypeError(`a reply has the unknown member ${show(unknown)}; known are ${known.join(', ')}`);
}

/** A body that was returned in place of a reply would otherwise look like an empty reply. */
function mayBeReply(reply: object): boolean {
  // The tag is checked, because touching the global Response class would make Node load all of `fetch`.
  if ((reply as Record<symbol, unknown>)[Symbol.toStringTag] === 'Response') {
    throw new TypeError('a reply cannot be a standard Response: wrap the handler in fetchHandler(), of @anyevent/http');
  }
  return !(Symbol.iterator in reply || isStreamed(reply) || isPromiseLike(reply) || reply instanceof Error);
}

/** Builds the head of an ordinary reply. Throws if the reply is invalid. */
export function headOf(method: string, status: number, headers: unknown, body: ReplyBody): Head {
  if (status !== 200) checkInteger('status', status, 200, 599);
  const head = new Head(status, headers);
  const size = sizeOf(body);
  if (status === 204) head.length = undefined;
  // These replies may state the length of a body that they do not carry.
  const onlyDescribes = status === 204 || status === 304 || (method === 'HEAD' && body === null && head.length);
  if (onlyDescribes || size === undefined) return head;
  if ((head.length ?? size) !== size) {
    throw new RangeError(`Content-Length is ${head.length}, but the body has ${size} bytes`);
  }
  head.length = size;
  if (typeof body === 'string' && !head.hasType) head.headers.push('Content-Type', 'text/plain; charset=utf-8');
  return head;
}

/** Returns undefined for a streamed body. */
function sizeOf(body: ReplyBody): number | undefined {
  if (typeof body === 'string') return utf8Length(body);
  if (body === null) return 0;
  if (isBytes(body)) return body.length;
  if (isStreamed(body)) return undefined;
  throw wrongType('body', 'a string, a Uint8Array, a ByteStream, an async iterable or null', body);
}

/** Checks a reply that accepts a WebSocket. `offered` is undefined if the request asked for none. */
export function acceptanceOf(
  reply: Extract<ServerReply, { webSocket: (socket: MessageSocket) => unknown }>,
  offered: readonly string[] | undefined,
): { protocol: string | undefined; headers: string[] } {
  const { protocol } = reply;
  checkFunction('webSocket', reply.webSocket);
  if (reply.status !== undefined || reply.body !== undefined) {
    throw new TypeError('a reply with webSocket can have neither status nor body');
  }
  if (protocol !== undefined && offered && !offered.includes(protocol)) {
    throw new RangeError(`the protocol ${show(protocol)} was not offered`);
  }
  const { headers } = new Head(101, reply.headers);
  const taken = headers.find((name, at) => at % 2 === 0 && HANDSHAKE_HEADER.test(name));
  if (taken) throw new TypeError(`the header ${show(taken)} is the server's to set; a subprotocol goes in protocol`);
  return { protocol, headers };
}
