import { summarize, withStack } from '../base/errors.js';
import { log, logThrown } from '../base/log.js';
import { runCallback } from '../future/user-callback.js';
import { GOING_AWAY, INTERNAL_ERROR } from '../messages/codes.js';
import type { Conversation } from '../messages/conversation.js';
import { type MessageSocket, OpenSocket } from '../messages/message-socket.js';

/** The open WebSockets of one server. */
export class Sockets {
  private readonly open = new Set<Conversation>();
  private readonly emptied: () => void;
  private fate: 'stay' | 'close' | 'cut' = 'stay';

  constructor(emptied: () => void) {
    this.emptied = emptied;
  }

  get size(): number {
    return this.open.size;
  }

  add(conversation: Conversation): void {
    this.open.add(conversation);
    conversation.onEnd = this.remove;
  }

  /** Gives a new socket to the handler's callback. One connection's failure is not the server's, so it is logged. */
  serve(conversation: Conversation, callback: (socket: MessageSocket) => unknown): void {
    runCallback(callback, new OpenSocket(conversation), (error) => {
      // `for await` throws when a client vanishes, which is no fault of the program's.
      if (conversation.gave(error)) log.info(`a WebSocket was cut: ${summarize(error)}`);
      else logThrown('error', `the webSocket callback failed for ${conversation.label}: ${withStack(error)}`, error);
      conversation.close(INTERNAL_ERROR, '');
    });
    this.apply(conversation);
  }

  /** Holds for those that open later too. */
  endAll(fate: 'close' | 'cut'): void {
    if (this.fate !== 'cut') this.fate = fate;
    for (const conversation of this.open) this.apply(conversation);
  }

  private apply(conversation: Conversation): void {
    if (this.fate === 'close') conversation.close(GOING_AWAY, '');
    else if (this.fate === 'cut') conversation.destroy();
  }

  private readonly remove = (conversation: Conversation): void => {
    this.open.delete(conversation);
    if (this.open.size === 0) this.emptied();
  };
}
