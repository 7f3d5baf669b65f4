import type { WebSocket, WebSocketBehavior } from 'uWebSockets.js';
import type { Host, RouteHandler } from '../listen/server.js';
import { noteClosed, noteOpened, openedBy, userDataOf } from '../undocumented.js';

export type Socket = WebSocket<SocketData>;

export const NO_CLOSE_FRAME = 1006;

/** The events of one socket. uWS detaches each buffer when the call returns. */
export interface SocketEvents {
  onMessage(message: ArrayBuffer, isBinary: boolean): void;
  onDrain(): void;
  onPing(): void;
  onPong(payload: ArrayBuffer): void;
  /** uWS throws at any later use of the socket. */
  onClose(status: number, reason: string): void;
}

/** The user data of a socket. */
interface SocketData {
  events: SocketEvents;
}

type Behavior = WebSocketBehavior<SocketData>;

/** Runs `upgrade`, and routes the new socket's events to the result of `wrap`. Returns undefined if no socket opened. */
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

interface BehaviorOptions extends Pick<Behavior, 'compression'> {
  maxPayloadLength: number;
  /** uWS aborts the connection above this many unsent bytes. By default it would drop messages instead. */
  maxBackpressure: number;
  upgrade: RouteHandler;
}

/** These handlers serve all sockets, so that a connection costs no closures. */
const SHARED: Behavior = {
  closeOnBackpressureLimit: true,
  // Core does the timing.
  idleTimeout: 0,
  sendPingsAutomatically: false,
  open: noteOpened,
  message: (socket, message, isBinary) => userDataOf(socket).events.onMessage(message, isBinary),
  drain: (socket) => userDataOf(socket).events.onDrain(),
  ping: (socket) => userDataOf(socket).events.onPing(),
  pong: (socket, payload) => userDataOf(socket).events.onPong(payload),
};

/** Returns the settings and handlers for an app's WebSockets. */
export function behavior(host: Host, options: BehaviorOptions): Behavior {
  return {
    ...SHARED,
    ...options,
    upgrade: host.handler(options.upgrade),
    close: host.callback((socket: Socket, status: number, reason: ArrayBuffer) => {
      const { events }: Partial<SocketData> = userDataOf(socket);
      noteClosed(socket);
      if (!events) return;
      events.onClose(status, Buffer.from(reason).toString());
      host.release(status !== NO_CLOSE_FRAME);
    }),
  };
}
