import { log, runCallback, summarize } from '../../runtime/index.js';
import { GOING_AWAY, INTERNAL_ERROR } from '../websocket/close-codes.js';
import type { WebSocketConnection } from '../websocket/connection.js';
import { type MessageSocket, OpenSocket } from '../websocket/message-socket.js';
import { Topics } from '../websocket/topics.js';

/** The `webSocket` member of a reply. */
export type WebSocketCallback = (socket: MessageSocket) => unknown;

/** Receives the failure of a WebSocketCallback. `peer` names the client. */
export type WebSocketFailed = (error: unknown, peer: string) => void;

/** The open WebSockets of one server. */
export class WebSocketSet {
  readonly topics = new Topics();
  private readonly open = new Set<WebSocketConnection>();
  private readonly removed: (connection: WebSocketConnection) => void;
  private ending: 'stay' | 'close' | 'cut' = 'stay';

  constructor(removed: (connection: WebSocketConnection) => void) {
    this.removed = removed;
  }

  get size(): number {
    return this.open.size;
  }

  add(connection: WebSocketConnection): void {
    this.open.add(connection);
    connection.onEnd = this.remove;
    connection.topics = this.topics;
  }

  /** Passes a new socket to the handler's callback. If that fails, only this socket is closed. */
  serve(connection: WebSocketConnection, callback: WebSocketCallback, failed: WebSocketFailed): void {
    runCallback(callback, new OpenSocket(connection), (error) => {
      // `for await` throws when a client disconnects abruptly, which is not the program's fault.
      if (connection.isEndError(error)) log.info(`a WebSocket was cut: ${summarize(error)}`);
      else failed(error, connection.label);
      connection.close(INTERNAL_ERROR, '');
    });
    this.apply(connection);
  }

  /** Closes or aborts every socket, including those that open later. */
  endAll(ending: 'close' | 'cut'): void {
    if (this.ending !== 'cut') this.ending = ending;
    for (const connection of this.open) this.apply(connection);
  }

  private apply(connection: WebSocketConnection): void {
    if (this.ending === 'close') connection.close(GOING_AWAY, '');
    else if (this.ending === 'cut') connection.destroy();
  }

  private readonly remove = (connection: WebSocketConnection): void => {
    this.open.delete(connection);
    this.removed(connection);
  };
}
