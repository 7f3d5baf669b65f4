// Everything that this backend assumes of uWS beyond its manual and its declarations. The package's README lists the same
// assumptions. Each holds for every release from 20.51 on, unless its comment names others.
import type { HttpRequest, HttpResponse, TemplatedApp, us_listen_socket, WebSocket } from 'uWebSockets.js';

const NOT_ASCII = /[\x80-\uffff]/;
const NOT_LATIN_1 = /[\u0100-\uffff]/;

// Text

const MAY_SEND_LATIN_1 = Number.parseInt(process.versions.node, 10) >= 24;

/**
 * Returns text in a form that uWS sends as valid UTF-8. uWS encodes an unpaired surrogate wrongly. From Node 24 on, some
 * releases around 20.64 also send a string as Latin-1, so there only ASCII is passed as a string.
 */
export function encodeText(text: string, byteLength?: number): string | Buffer {
  if (!MAY_SEND_LATIN_1) return text.toWellFormed();
  return (byteLength ?? Buffer.byteLength(text)) === text.length ? text : Buffer.from(text);
}

/** Returns a request header's value as Latin-1. Release 20.51, among others, has decoded it as UTF-8. */
export function decodeHeader(value: string): string {
  return NOT_LATIN_1.test(value) ? Buffer.from(value).toString('latin1') : value;
}

// Heads

/** Returns a request's target. `getQuery` is declared to give a string, but gives undefined if there is no '?'. */
export function readTarget(request: HttpRequest): string {
  const query: string | undefined = request.getQuery();
  return query === undefined ? request.getUrl() : `${request.getUrl()}?${query}`;
}

/**
 * Writes a status and its header lines in one call, which costs less than one `writeHeader` for each. `writeStatus` sends
 * its argument unchecked, between the HTTP version and a line end.
 */
export function writeHead(response: HttpResponse, head: string): HttpResponse {
  return response.writeStatus(latin1(head));
}

/** Adds the date and the final empty line. `writeHead` then sends a whole head, and the response can still be closed. */
export function completeHead(head: string): string {
  return `${head}\r\nDate: ${new Date().toUTCString()}\r\n`;
}

/** Whether uWS has answered this `Expect` header. It does so before each route handler, and only for lower case. */
export function sendsContinue(expect: string | undefined): boolean {
  return expect === '100-continue';
}

/** Sends 100 Continue. The final head then needs `writeHeadAfterContinue`, as uWS ignores a second `writeStatus`. */
export function writeContinue(response: HttpResponse): void {
  response.writeStatus('100 Continue\r\n');
}

/** `writeHeader` sends its arguments unchecked, with ': ' between them. So `head` must have at least one header. */
export function writeHeadAfterContinue(response: HttpResponse, head: string): HttpResponse {
  const colon = head.indexOf(': ');
  return response.writeHeader(`HTTP/1.1 ${head.slice(0, colon)}`, latin1(head.slice(colon + 2)));
}

function latin1(text: string): string | Buffer {
  return NOT_ASCII.test(text) ? Buffer.from(text, 'latin1') : text;
}

// Bodies

/**
 * The most that may be passed to `write` or `end` in one cork. Before 20.64, a write that overflows the 16 KiB cork buffer
 * is dropped if the socket is full. uWS also corks a socket around its own callbacks, and the promise jobs after them.
 */
export const MAX_CORKED = 15 * 1024;

/**
 * Like `tryEnd`, but the response stays unfinished after its last byte. uWS then accepts no further request on the
 * connection, and `close` still works. The head must have gone out already, with the true `length`.
 */
export function tryWriteUnfinished(response: HttpResponse, bytes: Uint8Array, length: number): [boolean, boolean] {
  return response.tryEnd(bytes, length + 1);
}

/**
 * Sends what uWS has buffered, as far as the socket has room. While a response has an `onWritable` handler, uWS does that
 * only along with a write, or at the end of a cork.
 */
export function flushBuffered(response: HttpResponse): void {
  response.cork(() => {});
}

// Connections

/** The longest time, in ms, for which uWS keeps an HTTP connection that is idle or stalled. */
export const MAX_IDLE_TIME = 12_000;
/** The shortest such time. */
export const MIN_IDLE_TIME = 8000;

/**
 * Whether uWS closes the connection after the reply to a request with this `Connection` header. It compares only the
 * length with that of 'close', and then does not add the header to the reply.
 */
export function closesAfterReply(connection: string | undefined): boolean {
  return connection?.length === 'close'.length;
}

/**
 * Restarts uWS's idle timer, and ends a pause. `resume` alone would make the socket poll for the events of whichever
 * socket was paused last.
 */
export function restartTimer(response: HttpResponse): void {
  response.pause();
  response.resume();
}

/**
 * Makes uWS call the next route handler with a second response object for the same request. That object stays usable
 * inside `onData` after the first has been finished.
 */
export function requestSecondResponse(request: HttpRequest): void {
  request.setYield(true);
}

// WebSockets

// Releases before July 2026 read freed memory at the end of a cork that holds an upgrade, and may close the socket if that
// memory has been reused. V8 reuses it when it compiles a function, so only bound native functions run in such a cork.

const opened = new Set<WebSocket<unknown>>();

/** The `open` handler for `openedBy`. */
export const noteOpened: (socket: WebSocket<unknown>) => void = opened.add.bind(opened);

/** Upgrades `response` in a cork of its own. It also works outside uWS's callbacks. */
export function upgradeInCork(response: HttpResponse, ...args: Parameters<HttpResponse['upgrade']>): void {
  response.cork(response.upgrade.bind(response, ...args));
}

/** Runs `upgrade`, and returns the new socket. uWS calls `open` before `upgrade` returns. */
export function openedBy<Data>(upgrade: () => void): WebSocket<Data> | undefined {
  upgrade();
  const [socket] = opened;
  opened.clear();
  return socket as WebSocket<Data> | undefined;
}

/** Keeps `openedBy` from giving a socket that has closed in the meantime. */
export function noteClosed(socket: WebSocket<unknown>): void {
  opened.delete(socket);
}

/** Returns a socket's user data without a call into C++. `getUserData` returns the socket object itself. */
export function userDataOf<Data>(socket: WebSocket<Data>): Data {
  return socket as Data;
}

/** Says why uWS has cut a WebSocket. Only the text of the close reason tells that. */
export function causeOfCut(reason: string): 'too big' | 'invalid' | undefined {
  return (['too big', 'invalid'] as const).find((cause) => reason.includes(cause));
}

// Listening

const EXCLUSIVE_PORT = 1;
type Listen = (host: string, port: number, options: number, done: (socket: us_listen_socket | false) => void) => void;

/** Listens with both a host and options. That overload is not declared. It calls back before it returns. */
export function listenAt(app: TemplatedApp, host: string, port: number, shared: boolean): us_listen_socket | false {
  let bound: us_listen_socket | false = false;
  (app.listen as unknown as Listen)(host, port, shared ? 0 : EXCLUSIVE_PORT, (socket) => {
    bound = socket;
  });
  return bound;
}

type ParentApp = TemplatedApp & {
  getDescriptor(): unknown;
  addChildAppDescriptor(descriptor: unknown): void;
  removeChildAppDescriptor?(descriptor: unknown): void;
};

/**
 * Makes the `listening` app pass its new connections to `next` instead of `current`. uWS shows these methods only in an
 * example. Returns false if the release lacks them.
 */
export function redirectConnections(listening: TemplatedApp, current: TemplatedApp, next: TemplatedApp): boolean {
  const parent = listening as ParentApp;
  if (!parent.removeChildAppDescriptor) return false;
  if (current !== listening) parent.removeChildAppDescriptor((current as ParentApp).getDescriptor());
  parent.addChildAppDescriptor((next as ParentApp).getDescriptor());
  return true;
}
