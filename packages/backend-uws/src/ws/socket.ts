// What the two kinds of WebSocket, byte streams and messages, have in common.
import type { WebSocket, WebSocketBehavior } from 'uWebSockets.js';
import { AnyEventError } from '@anyevent/core/backend';
import type { Host } from '../listen/server.js';

export type Socket = WebSocket<unknown>;

/** What `send` gives when uWS has not had to buffer. */
export const SENT = 1;
export const NO_CLOSE_FRAME = 1006;

/** What uWS reports of one socket. It detaches each buffer when the call returns. */
export interface SocketEvents {
  onMessage(message: ArrayBuffer, isBinary: boolean): void;
  onDrain(): void;
  onPing?(): void;
  onPong(payload: ArrayBuffer): void;
  /** uWS throws at any later use of the socket. */
  onClose(status: number, reason: string): void;
}

type Behavior = WebSocketBehavior<unknown>;

/** uWS passes the same object to every handler. A property of it is read without `getUserData`'s call into C++. */
type Served = Socket & { events: SocketEvents };

function eventsOf(socket: Socket): SocketEvents {
  return (socket as Served).events;
}

interface Choices<Events> extends Pick<Behavior, 'compression' | 'upgrade'> {
  maxPayloadLength: number;
  /** uWS would drop what is sent above this, so there it cuts the connection. */
  maxBackpressure: number;
  wrap(socket: Socket): Events;
  /** It gets events from inside this call on. */
  accept(wrapped: Events): void;
}

/** One set of handlers serves all the sockets of an app, so that a connection costs no closures. */
export function behavior<Events extends SocketEvents>(
  host: Host,
  { wrap, accept, ...choices }: Choices<Events>,
): Behavior {
  return {
    ...choices,
    closeOnBackpressureLimit: true,
    // Timeouts are core's business.
    idleTimeout: 0,
    sendPingsAutomatically: false,
    open: (socket) => {
      const events = wrap(socket);
      (socket as Served).events = events;
      host.retain();
      accept(events);
    },
    message: (socket, message, isBinary) => eventsOf(socket).onMessage(message, isBinary),
    drain: (socket) => eventsOf(socket).onDrain(),
    ping: (socket) => eventsOf(socket).onPing?.(),
    pong: (socket, payload) => eventsOf(socket).onPong(payload),
    close: (socket, status, reason) => {
      eventsOf(socket).onClose(status, Buffer.from(reason).toString());
      host.release(status !== NO_CLOSE_FRAME);
    },
  };
}

/** When uWS itself cuts a connection, only the reason's text tells why. */
export function cutError(status: number, reason: string, maxSize: number): AnyEventError | undefined {
  if (status !== NO_CLOSE_FRAME) return undefined;
  if (reason.includes('too big')) {
    return new AnyEventError('ENOSPC', `a WebSocket message is over the limit of ${maxSize} bytes`);
  }
  return reason.includes('invalid') ? new AnyEventError('EPROTO', reason) : undefined;
}
