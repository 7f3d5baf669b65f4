import type { HttpRequest, HttpResponse, us_socket_context_t } from 'uWebSockets.js';
import { joinHeaders } from '@anyevent/backend-node/internal';
import { answerUpgrade, log, screenRequest, type WsListenRequest } from '@anyevent/core/backend';
import { hasValidRequestLine, readHeaders } from '../http/head.js';
import { PeerAddress } from '../peer-address.js';
import { readTarget } from '../undocumented.js';

/**
 * Answers any request as the node backend would. uWS passes a `context` for each GET whose key has the right length, and
 * checks nothing else. The function never throws, because uWS aborts the process if a handler returns without an answer.
 */
export function answer(
  rules: WsListenRequest,
  open: (peer: PeerAddress, upgrade: () => void) => void,
  response: HttpResponse,
  request: HttpRequest,
  context?: us_socket_context_t,
): void {
  try {
    const head = {
      method: request.getCaseSensitiveMethod(),
      target: readTarget(request),
      rawHeaders: readHeaders(request),
    };
    const headers = joinHeaders(head.rawHeaders);
    const { host, origin, 'sec-websocket-protocol': protocols, 'sec-websocket-key': key = '' } = headers;
    const verdict = answerUpgrade(rules, { target: request.getUrl(), host, origin, protocols, headers });
    if (!hasValidRequestLine(head)) refuse(response, '400 Bad Request');
    else if (screenRequest(head) === 431) refuse(response, '431 Request Header Fields Too Large');
    else if (!asksForUpgrade(headers)) refuse(response, '426 Upgrade Required', { Upgrade: 'websocket' });
    else if (request.getMethod() !== 'get') refuse(response, '405 Method Not Allowed', { Allow: 'GET' });
    else if (verdict.status !== 101) refuse(response, `${verdict.status} ${verdict.reason}`, verdict.headers);
    else if (!context) refuse(response, '400 Bad Request');
    // Recent releases forget the peer's address in the upgrade.
    else open(new PeerAddress(response), () => response.upgrade({}, key, verdict.protocol ?? '', '', context));
  } catch (error) {
    log.error(`a WebSocket upgrade failed: ${error}`);
    refuse(response, '500 Internal Server Error');
  }
}

/** Answers with no body, and closes the connection. Call it only inside uWS's handler for this request. */
export function refuse(response: HttpResponse, status: string, headers: Record<string, string> = {}): void {
  response.writeStatus(status);
  for (const [name, value] of Object.entries(headers)) response.writeHeader(name, value);
  response.end(undefined, true);
}

function asksForUpgrade({ upgrade, connection = '' }: Record<string, string | undefined>): boolean {
  return !!upgrade && connection.split(',').some((option) => option.trim().toLowerCase() === 'upgrade');
}
