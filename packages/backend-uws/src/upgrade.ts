import type { HttpRequest, HttpResponse, us_socket_context_t } from 'uWebSockets.js';
import { answerUpgrade, log, type WsListenRequest } from '@anyevent/core/backend';

/** Lets a client in, or refuses it. Never throws: uWS aborts the process if a handler returns without an answer. */
export function upgrade(
  rules: WsListenRequest,
  response: HttpResponse,
  request: HttpRequest,
  context: us_socket_context_t,
): void {
  try {
    // `getHeader` cannot tell an empty header from a missing one, and an empty Origin must not pass as none.
    const headers = new Map<string, string>();
    request.forEach((name, value) => {
      headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
    });
    const answer = answerUpgrade(rules, {
      target: request.getUrl(),
      host: headers.get('host'),
      origin: headers.get('origin'),
      protocols: headers.get('sec-websocket-protocol'),
    });
    if (!isHandshake(headers)) refuse(response, '400 Bad Request');
    else if (answer.status !== 101) refuse(response, `${answer.status} ${answer.reason}`);
    else response.upgrade({}, request.getHeader('sec-websocket-key'), answer.protocol ?? '', '', context);
  } catch (error) {
    log.error(`a WebSocket upgrade failed: ${error}`);
    refuse(response, '500 Internal Server Error');
  }
}

/** Answers a request that is not for a WebSocket. */
export function demandUpgrade(response: HttpResponse): void {
  response.writeStatus('426 Upgrade Required').writeHeader('Upgrade', 'websocket').end(undefined, true);
}

/** uWS takes any GET with a key for one. Version 8 has the same frames as 13, and `ws` lets it in too. */
function isHandshake(headers: Map<string, string>): boolean {
  const version = headers.get('sec-websocket-version');
  return headers.get('upgrade')?.toLowerCase() === 'websocket' && (version === '13' || version === '8');
}

function refuse(response: HttpResponse, status: string): void {
  response.writeStatus(status).end(undefined, true);
}
