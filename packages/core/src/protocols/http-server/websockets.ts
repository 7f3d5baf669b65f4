import { log, logThrown, runCallback, summarize, withStack } from '../../runtime/index.js';
import { GOING_AWAY, INTERNAL_ERROR } from '../websocket/close-codes.js';
import type { WebSocketConnection } from '../websocket/connection.js';
import { type MessageSocket, OpenSocket } from '../websocket/message-socket.js';

/** The open WebSockets of one server. */
export class WebSocketSet {
  private readonly open = new Set<WebSocketConnection>();
  private readonly emptied: () => void;
  private ending: 'stay' | 'close' | 'cut' = 'stay';

  constructor(emptied: () => void) {
    this.emptied = emptied;
  }

  get size(): number {
    return this.open.size;
  }

  add(connection: WebSocketConnection): void {
    this.open.add(connection);
    connection.onEnd = this.remove;
  }

  /**
   * Passes a new socket to the handler's callback. One connection's failure is not the server's, so it is only logged.
   */
  serve(connection: WebSocketConnection, callback: (socket: MessageSocket) => unknown): void {
    runCallback(callback, new OpenSocket(connection), (error) => {
      // `for await` throws when a client disconnects abruptly, which is not the program's fault.
      if (connection.isEndError(error)) log.info(`a WebSocket was cut: ${summarize(error)}`);
      else logThrown('error', `the webSocket callback failed for ${connection.label}: ${withStack(error)}`, error);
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
    if (this.open.size === 0) this.emptied();
  };
}
