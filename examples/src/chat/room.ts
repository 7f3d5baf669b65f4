import type { HttpServer, MessageSocket, ServerReply, ServerRequest } from '@anyevent/core';

const NAME = /^[\p{L}\p{N}_-]{1,20}$/u;
const TOPIC = 'room';
const UNSUPPORTED_DATA = 1003;
/** Close codes from 4000 up are the application's own. */
const NAME_TAKEN = 4000;

/** One chat room. A member sends plain text, and gets JSON: `{ from, text }`, or `{ text }` from the room itself. */
export class Room {
  private readonly server: HttpServer;
  private readonly names = new Set<string>();

  constructor(server: HttpServer) {
    this.server = server;
  }

  /** Answers the WebSocket handshake, whose query holds the name. A real room would check a cookie here. */
  accept(request: ServerRequest): ServerReply {
    const name = request.query.get('name') ?? '';
    if (!NAME.test(name)) return { status: 400, body: 'A name is 1 to 20 letters, digits, - or _.\n' };
    return { webSocket: (socket) => this.serveMember(name, socket) };
  }

  /** Announces the shutdown. The server closes the sockets. */
  close(): void {
    this.broadcast({ text: 'The server is shutting down.' });
  }

  private async serveMember(name: string, socket: MessageSocket): Promise<void> {
    // A page can show the reason of a close, but cannot see the status of a refused request.
    if (this.names.has(name)) return socket.close(NAME_TAKEN, `The name ${name} is taken.`);
    this.names.add(name);
    // A socket leaves its topics by itself when it closes.
    socket.subscribe(TOPIC);
    this.broadcast({ text: `${name} joined` });
    socket.readEach((message) => {
      if (typeof message === 'string') this.broadcast({ from: name, text: message });
      else socket.close(UNSUPPORTED_DATA, 'Only text is welcome.');
    });
    const { error } = await socket.closed;
    this.names.delete(name);
    this.broadcast({ text: error ? `${name} was dropped (${error.code})` : `${name} left` });
  }

  private broadcast(event: { from?: string; text: string }): void {
    this.server.publish(TOPIC, JSON.stringify(event));
  }
}
