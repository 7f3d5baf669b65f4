// What the two kinds of WebSocket, byte streams and messages, have in common.
import type { WebSocket, WebSocketBehavior } from 'uWebSockets.js';
import { AnyEventError } from '@anyevent/core/backend';
import type { Host, RouteHandler } from '../listen/server.js';
import { causeOfCut, noteClosed, noteOpened, openedBy, userDataOf } from '../undocumented.js';

export type Socket = WebSocket<SocketData>;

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

/** The user data of a socket. */
interface SocketData {
  events: SocketEvents;
}

type Behavior = WebSocketBehavior<SocketData>;

/** Runs `upgrade`, and gives the new socket's events to what `wrap` makes. Gives undefined if no socket opened. */
export function openSocket<Events extends SocketEvents>(
  host: Host,
  upgrade: () => void,
  wrap: (socket: Socket) => Events,
): Events | undefined {
  const socket = openedBy<SocketData>(upgrade);
  if (!socket) return undefined;
  const events = wrap(socket);
  userDataOf(socket).events = events;
  host.retain();
  return events;
}

interface Choices extends Pick<Behavior, 'compression'> {
  maxPayloadLength: number;
  /** uWS would drop what is sent above this, so there it cuts the connection. */
  maxBackpressure: number;
  upgrade: RouteHandler;
}

/** These serve all sockets, so that a connection costs no closures. */
const SHARED: Behavior = {
  closeOnBackpressureLimit: true,
  // Core does the timing.
  idleTimeout: 0,
  sendPingsAutomatically: false,
  open: noteOpened,
  message: (socket, message, isBinary) => userDataOf(socket).events.onMessage(message, isBinary),
  drain: (socket) => userDataOf(socket).events.onDrain(),
  ping: (socket) => userDataOf(socket).events.onPing?.(),
  pong: (socket, payload) => userDataOf(socket).events.onPong(payload),
};

/** Gives the settings and handlers for an app's WebSockets. */
export function behavior(host: Host, choices: Choices): Behavior {
  return {
    ...SHARED,
    ...choices,
    upgrade: host.handler(choices.upgrade),
    close: host.callback((socket: Socket, status: number, reason: ArrayBuffer) => {
      const { events }: Partial<SocketData> = userDataOf(socket);
      noteClosed(socket);
      if (!events) return;
      events.onClose(status, Buffer.from(reason).toString());
      host.release(status !== NO_CLOSE_FRAME);
    }),
  };
}

/** Gives the error for a connection that uWS itself has cut. */
export function cutError(status: number, reason: string, maxSize: number): AnyEventError | undefined {
  const cause = status === NO_CLOSE_FRAME ? causeOfCut(reason) : undefined;
  if (cause === 'too big')
    return new AnyEventError('ENOSPC', `a WebSocket message is over the limit of ${maxSize} bytes`);
  return cause && new AnyEventError('EPROTO', reason);
}
