import type { WsListenRequest } from '../../runtime/index.js';
import { TOKEN } from '../http-syntax/fields.js';
import { authorityOf, withoutOrigin } from '../http-syntax/request-target.js';

type Headers = Readonly<Record<string, string | undefined>>;

/** The parts of a client's opening request that decide whether it is accepted. A missing header is undefined. */
export interface UpgradeRequest {
  /** The request target, with or without its query. */
  target: string;
  /** The Host header. */
  host: string | undefined;
  /** The Origin header. */
  origin: string | undefined;
  /** The Sec-WebSocket-Protocol header. */
  protocols: string | undefined;
  /** Every header, by its lower-case name, with repeats joined by ', '. If they are given, their syntax is checked too. */
  headers?: Headers | undefined;
}

/** 16 bytes in base64. */
const KEY = /^[+/\dA-Za-z]{22}==$/;
/** Version 8, a draft, has the frames of 13. */
const VERSIONS = ['13', '8'];

/** Applies a server's rules, so that all backends accept the same clients. Send a refusal's `headers`. It never throws. */
export function answerUpgrade(
  rules: Partial<WsListenRequest>,
  request: UpgradeRequest,
):
  | {
      /** The request is accepted. */
      status: 101;
      /** The selected subprotocol, if there is one. */
      protocol: string | undefined;
    }
  | {
      /** The status of the refusal: 400 for a bad request, 403 for its origin, or 404 for its path. */
      status: 400 | 403 | 404;
      /** The reason phrase for `status`. */
      reason: string;
      /** The header fields to send with the refusal. */
      headers?: Record<string, string>;
    } {
  const { headers, target } = request;
  const host = authorityOf(target) ?? request.host;
  const badRequest = { status: 400, reason: 'Bad Request' } as const;
  if (headers && !isWellFormed(headers)) return badRequest;
  if (headers && !VERSIONS.includes(headers['sec-websocket-version'] ?? '')) {
    return { ...badRequest, headers: { 'Sec-WebSocket-Version': VERSIONS.join(', ') } };
  }
  if (rules.pathname !== undefined && withoutOrigin(target).split('?', 1)[0] !== rules.pathname) {
    return { status: 404, reason: 'Not Found' };
  }
  // Version 8 names the header Sec-WebSocket-Origin.
  const origins = [request.origin, headers?.['sec-websocket-origin']];
  if (!origins.every((origin) => allowsOrigin(rules.origins, origin, host)))
    return { status: 403, reason: 'Forbidden' };
  const offered = listOf(request.protocols);
  const protocol = rules.protocols?.find((name) => offered?.includes(name));
  if (offered && rules.protocols?.length && !protocol) return badRequest;
  return { status: 101, protocol };
}

/** Checks the requirements of RFC 6455, section 4.2.1. */
function isWellFormed(headers: Headers): boolean {
  const protocols = listOf(headers['sec-websocket-protocol']) ?? [];
  return (
    // A repeated Host header contains a space after joining.
    /^\S+$/.test(headers.host ?? '') &&
    headers.upgrade?.toLowerCase() === 'websocket' &&
    (listOf(headers.connection?.toLowerCase())?.includes('upgrade') ?? false) &&
    KEY.test(headers['sec-websocket-key'] ?? '') &&
    protocols.every((name) => TOKEN.test(name)) &&
    new Set(protocols).size === protocols.length
  );
}

export function listOf(header: string | undefined): string[] | undefined {
  return header?.split(',').map((item) => item.trim());
}

function allowsOrigin(origins: WsListenRequest['origins'], origin: string | undefined, host = ''): boolean {
  // Only browsers send an Origin, and only they carry a user's cookies to a page's choice of server.
  if (origin === undefined || origins === '*') return true;
  const page = parse(origin);
  if (origins) return origins.some((each) => each === origin || (page?.host && page.href === parse(each)?.href));
  return !!page?.host && page.host === parse(`${page.protocol}//${host}`)?.host;
}

function parse(url: string): URL | undefined {
  return URL.canParse(url) ? new URL(url) : undefined;
}
