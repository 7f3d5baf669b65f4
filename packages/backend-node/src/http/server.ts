import type { IncomingMessage, Server, ServerOptions } from 'node:http';
import type { Socket } from 'node:net';
import {
  AnyEventError,
  type HttpEvents,
  type HttpListener,
  type HttpListenRequest,
  type HttpServerHooks,
  type Listener,
  type Loop,
  type MessageLink,
  type MessageSettings,
} from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { mapReply } from '../net/reply.js';
import { type Acceptance, Handshakes } from '../ws/handshake.js';
import { Connection, type ConnectionOwner } from './connection.js';
import { type Exchange, hasBody } from './exchange.js';
import { listenHttp } from './listen.js';
import { StallTimer } from './stall-detector.js';

const OPTIONS: ServerOptions = {
  // These two are set explicitly, so that Node's command-line flags cannot change them.
  maxHeaderSize: 16 * 1024,
  insecureHTTPParser: false,
  // `screenRequest` and `StallTimer` replace these checks.
  requireHostHeader: false,
  headersTimeout: 0,
  requestTimeout: 0,
  keepAliveTimeout: 0,
};

/** The events of a server whose handler runs in another thread. */
export interface RemoteHttpEvents extends HttpEvents {
  /** Calls back once that thread has had a chance to answer the requests sent to it. */
  catchUp?(done: () => void): void;
}

export function httpServerHooks(loop: Loop): HttpServerHooks {
  const listen: HttpServerHooks['listen'] = (request, events, reply) => {
    const owner = new NodeHttpServer(loop, request, events);
    return listenHttp(
      owner.server,
      request,
      mapReply(reply, (listener) => owner.listening(listener)),
    );
  };
  listen.honours = HONOURS.httpListen;
  return { listen };
}

/** A server of node:http, and its connections. */
class NodeHttpServer implements ConnectionOwner {
  readonly loop: Loop;
  readonly server: Server;
  readonly keepAlive: string | undefined;
  private readonly events: RemoteHttpEvents;
  private readonly timeout: number;
  private readonly settings: MessageSettings;
  private readonly stallTimer: StallTimer;
  private readonly connections = new Map<Socket, Connection>();
  /** After `stop`, the connections that may still have exchanges. */
  private unfinished: Set<Connection> | undefined = undefined;
  /** This is created for the first WebSocket, so that plain HTTP never loads `ws`. */
  private handshakes: Handshakes | undefined = undefined;

  constructor(loop: Loop, { timeout, webSocket }: HttpListenRequest, events: HttpEvents) {
    this.loop = loop;
    this.events = events;
    this.timeout = timeout;
    this.keepAlive = timeout > 0 ? `timeout=${Math.floor(timeout / 1000)}` : undefined;
    this.settings = webSocket;
    this.stallTimer = new StallTimer(timeout, () => this.abortStalled());
    this.server = this.createServer();
  }

  listening(listener: Listener): HttpListener {
    return {
      address: listener.address,
      close: () => {
        listener.close();
        this.stop();
      },
      cut: () => {
        const error = new AnyEventError('ECANCELED', 'the server was closed before the reply was complete');
        for (const connection of this.connections.values()) connection.abort(error);
      },
    };
  }

  handle(exchange: Exchange): void {
    this.events.request(exchange);
  }

  catchUp(done: () => void): void {
    if (this.events.catchUp) this.events.catchUp(done);
    else done();
  }

  reattach(socket: Socket): void {
    this.server.emit('connection', socket);
  }

  acceptWebSocket(request: IncomingMessage, rest: Buffer, acceptance: Acceptance): MessageLink | undefined {
    this.handshakes ??= new Handshakes(this.settings);
    return this.handshakes.accept(request, rest, acceptance);
  }

  finished(connection: Connection): void {
    if (this.unfinished?.delete(connection) && this.unfinished.size === 0) this.events.drained();
  }

  forget(socket: Socket): void {
    this.connections.delete(socket);
    if (this.unfinished && this.connections.size === 0) this.stallTimer.stop();
  }

  private createServer(): Server {
    const shouldUpgradeCallback = (request: IncomingMessage): boolean => this.mayDetach(request);
    const server = process.getBuiltinModule('node:http').createServer({ ...OPTIONS, ...{ shouldUpgradeCallback } });
    // Node silently drops headers beyond its default count. `maxHeaderSize` limits them anyway.
    server.maxHeadersCount = 0;
    // Node would end a socket when the client does, and drop the pending replies. Connection ends it later.
    Object.assign(server, { httpAllowHalfOpen: true });
    // `close` calls this method, which treats a connection as idle even if its last reply is still unsent.
    server.closeIdleConnections = () => {};
    const detach = (request: IncomingMessage, socket: Socket, rest: Buffer): void =>
      this.connectionOf(socket).detach(request, rest);
    return server
      .on('connection', (socket) => this.connectionOf(socket))
      .on('request', (request, response) => this.connectionOf(request.socket).onRequest(request, response))
      .on('checkExpectation', (request, response) => this.connectionOf(request.socket).onRequest(request, response))
      .on('checkContinue', (request, response) => this.connectionOf(request.socket).onRequest(request, response, true))
      .on('upgrade', detach)
      .on('connect', detach)
      .on('clientError', ({ code = '' }: NodeJS.ErrnoException, socket) => {
        const connection = this.connections.get(socket as Socket);
        if (!connection || !code.startsWith('HPE_')) socket.destroy();
        else connection.onParseError(code === 'HPE_HEADER_OVERFLOW' ? 431 : 400);
        // On Deno, input to a parser that has failed can turn up as requests of another connection.
        if (process.versions.deno) socket.destroy();
      });
  }

  /**
   * The Node versions that call `shouldUpgradeCallback` may not pass on an upgrade's body, so a request with a body
   * stays attached. Node then drops the rest of that read, so a later request could be parsed from its middle.
   */
  private mayDetach(request: IncomingMessage): boolean {
    if (!hasBody(request)) return true;
    this.connectionOf(request.socket).closeAfterNextRequest();
    return false;
  }

  private connectionOf(socket: Socket): Connection {
    let connection = this.connections.get(socket);
    if (!connection) {
      connection = new Connection(this, socket);
      this.connections.set(socket, connection);
      this.stallTimer.start();
    }
    return connection;
  }

  private stop(): void {
    if (this.unfinished) return;
    this.unfinished = new Set(this.connections.values());
    if (this.unfinished.size > 0) {
      for (const connection of this.unfinished) connection.stop();
      return;
    }
    this.stallTimer.stop();
    this.events.drained();
  }

  private abortStalled(): boolean {
    for (const connection of this.connections.values()) {
      if (connection.check() < this.stallTimer.limit) continue;
      connection.abort(new AnyEventError('ETIMEDOUT', `the client made no progress for ${this.timeout} ms`));
    }
    return this.connections.size > 0;
  }
}
