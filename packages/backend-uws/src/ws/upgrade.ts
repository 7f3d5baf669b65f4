import type { HttpRequest, HttpResponse, us_socket_context_t } from 'uWebSockets.js';
import { answerUpgrade, log, type WsListenRequest } from '@anyevent/core/backend';
import { refuse } from '../refuse.js';

type Headers = Record<string, string | undefined>;

/**
 * Answers any request as the node backend would. uWS gives a `context` for each GET whose key has the right length, and
 * checks nothing else. Never throws: uWS aborts the process if a handler returns without an answer.
 */
export function answer(
  rules: WsListenRequest,
  response: HttpResponse,
  request: HttpRequest,
  context?: us_socket_context_t,
): void {
  try {
    const headers = joinedHeaders(request);
    const { host, origin, 'sec-websocket-protocol': protocols, 'sec-websocket-key': key = '' } = headers;
    const verdict = answerUpgrade(rules, { target: request.getUrl(), host, origin, protocols, headers });
    if (!asksForUpgrade(headers)) refuse(response, '426 Upgrade Required', { Upgrade: 'websocket' });
    else if (request.getMethod() !== 'get') refuse(response, '405 Method Not Allowed', { Allow: 'GET' });
    else if (verdict.status !== 101) refuse(response, `${verdict.status} ${verdict.reason}`, verdict.headers);
    else if (!context) refuse(response, '400 Bad Request');
    else response.upgrade({}, key, verdict.protocol ?? '', '', context);
  } catch (error) {
    log.error(`a WebSocket upgrade failed: ${error}`);
    refuse(response, '500 Internal Server Error');
  }
}

/** `getHeader` cannot tell an empty header from a missing one, and an empty Origin must not pass as none. */
function joinedHeaders(request: HttpRequest): Headers {
  const headers: Headers = Object.create(null);
  request.forEach((name, value) => {
    headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  });
  return headers;
}

function asksForUpgrade({ upgrade, connection = '' }: Headers): boolean {
  return !!upgrade && connection.split(',').some((option) => option.trim().toLowerCase() === 'upgrade');
}
