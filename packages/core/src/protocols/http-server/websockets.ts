import { log, logThrown, runCallback, summarize, withStack } from '../../runtime/index.js';
import { GOING_AWAY, INTERNAL_ERROR } from '../websocket/close-codes.js';
import type { WebSocketConnection } from '../websocket/connection.js';
import { type MessageSocket, OpenSocket } from '../websocket/message-socket.js';

/** The open WebSockets of one server. */
export class WebSocketSet {
  private readonly open = new Set<WebSocketConnection>();
  private readonly emptied: () => void;
  private fate: 'stay' | 'close' | 'cut' = 'stay';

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

  /** Gives a new socket to the handler's callback. One connection's failure is not the server's, so it is logged. */
  serve(connection: WebSocketConnection, callback: (socket: MessageSocket) => unknown): void {
    runCallback(callback, new OpenSocket(connection), (error) => {
      // `for await` throws when a client vanishes, which is no fault of the program's.
      if (connection.gave(error)) log.info(`a WebSocket was cut: ${summarize(error)}`);
      else logThrown('error', `the webSocket callback failed for ${connection.label}: ${withStack(error)}`, error);
      connection.close(INTERNAL_ERROR, '');
    });
    this.apply(connection);
  }

  /** Holds for those that open later too. */
  endAll(fate: 'close' | 'cut'): void {
    if (this.fate !== 'cut') this.fate = fate;
    for (const connection of this.open) this.apply(connection);
  }

  private apply(connection: WebSocketConnection): void {
    if (this.fate === 'close') connection.close(GOING_AWAY, '');
    else if (this.fate === 'cut') connection.destroy();
  }

  private readonly remove = (connection: WebSocketConnection): void => {
    this.open.delete(connection);
    if (this.open.size === 0) this.emptied();
  };
}
