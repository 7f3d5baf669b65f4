import type { IncomingMessage } from 'node:http';
import type { MessageLink, MessageSettings } from '@anyevent/core/backend';
import type { ServerOptions, WebSocketServer } from 'ws';
import { firstDeflateOffer } from './deflate-offer.js';
import { messageOptions, type WebSocket, wsLibrary } from './library.js';
import { WebSocketLink } from './websocket-link.js';

/** The contents of a 101 response. `headers` alternates between names and values. */
export interface Acceptance {
  protocol: string | undefined;
  headers: string[];
}

/** The server's side of opening handshakes. */
export class Handshakes {
  private readonly server: WebSocketServer;
  private readonly settings: MessageSettings;
  /** The response to the current handshake. `ws` asks for its parts inside `accept`. */
  private acceptance: Acceptance = { protocol: undefined, headers: [] };

  constructor(settings: MessageSettings, verifyClient?: ServerOptions['verifyClient']) {
    this.settings = settings;
    const { WebSocket, WebSocketServer } = wsLibrary();
    this.server = new WebSocketServer({
      ...messageOptions(settings),
      WebSocket,
      noServer: true,
      clientTracking: false,
      handleProtocols: () => this.acceptance.protocol ?? false,
      verifyClient,
    });
    this.server.on('headers', (lines) => {
      const { headers } = this.acceptance;
      for (let at = 0; at < headers.length; at += 2) lines.push(`${headers[at]}: ${headers[at + 1]}`);
    });
  }

  /** Returns undefined if the client has disconnected, or `ws` has refused it. The socket then closes. */
  accept(request: IncomingMessage, rest: Buffer, acceptance: Acceptance): MessageLink | undefined {
    let opened: WebSocket | undefined;
    this.acceptance = acceptance;
    const { headers, socket } = request;
    headers['sec-websocket-extensions'] = firstDeflateOffer(headers['sec-websocket-extensions']);
    // `ws` uses the default encoding both for this head, which is Latin-1, and for text messages.
    socket.setDefaultEncoding('latin1');
    this.server.handleUpgrade(request, socket, rest, (webSocket) => {
      opened = webSocket as WebSocket;
    });
    socket.setDefaultEncoding('utf8');
    return opened && new WebSocketLink(opened, socket, this.settings);
  }
}
