import type { WsListenRequest } from '../contract/network.js';

/** The parts of a client's opening request that decide whether it is let in. A missing header is undefined. */
export interface UpgradeRequest {
  /** The request target, with or without its query. */
  target: string;
  host: string | undefined;
  origin: string | undefined;
  /** The Sec-WebSocket-Protocol header. */
  protocols: string | undefined;
}

/** Applies a server's rules, so that all backends let in the same clients. Never throws. */
export function answerUpgrade(
  rules: WsListenRequest,
  request: UpgradeRequest,
): { status: 101; protocol: string | undefined } | { status: 400 | 403 | 404; reason: string } {
  if (rules.pathname !== undefined && request.target.split('?', 1)[0] !== rules.pathname) {
    return { status: 404, reason: 'Not Found' };
  }
  if (!allowsOrigin(rules.origins, request)) return { status: 403, reason: 'Forbidden' };
  const offered = request.protocols?.split(',').map((name) => name.trim());
  const protocol = rules.protocols?.find((name) => offered?.includes(name));
  if (offered && rules.protocols?.length && !protocol) return { status: 400, reason: 'Bad Request' };
  return { status: 101, protocol };
}

function allowsOrigin(origins: WsListenRequest['origins'], { origin, host }: UpgradeRequest): boolean {
  // Only browsers send an Origin, and only they carry a user's cookies to a page's choice of server.
  if (origin === undefined || origins === '*') return true;
  const page = parse(origin);
  if (origins) return origins.some((each) => each === origin || (page?.host && page.href === parse(each)?.href));
  return !!page?.host && page.host === parse(`${page.protocol}//${host ?? ''}`)?.host;
}

function parse(url: string): URL | undefined {
  return URL.canParse(url) ? new URL(url) : undefined;
}
