// A backend implements MessageLink alone, and gets its byte stream capabilities from these functions.
import type {
  Loop,
  MessageSettings,
  WsClientHooks,
  WsLinkServerHooks,
  WsMessageHooks,
  WsServerHooks,
} from '../../runtime/index.js';
import { WebSocketStream } from './websocket-stream.js';

const settings: MessageSettings = {
  // A message is held whole before it is read, so its size needs a limit.
  maxMessageSize: 64 * 1024 * 1024,
  // A stream stops writing as soon as its link has to buffer, so it stays below this limit by itself.
  maxWriteBuffer: 1024 * 1024,
  heartbeat: 0,
  compress: false,
};

/** Returns the hooks of the `ws-client` capability, given those of `ws-messages`. */
export function deriveWsClient(loop: Loop, links: WsMessageHooks): WsClientHooks {
  const connect: WsClientHooks['connect'] = (request, reply) =>
    links.connect(
      { ...request, headers: {}, settings },
      { resolve: (link) => reply.resolve(new WebSocketStream(loop, link)), reject: (error) => reply.reject(error) },
    );
  connect.honours = links.connect.honours;
  return { connect, ...(links.dial && { dial: links.dial.bind(links) }) };
}

/** Returns the hooks of the `ws-server` capability, given a server that accepts links. */
export function deriveWsServer(loop: Loop, links: WsLinkServerHooks): WsServerHooks {
  const listen: WsServerHooks['listen'] = (request, accept, reply) =>
    links.listen({ ...request, settings }, (link) => accept(new WebSocketStream(loop, link)), reply);
  listen.honours = links.listen.honours;
  return { listen };
}
