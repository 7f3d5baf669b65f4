import { constants } from 'node:buffer';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { AnyEventError, type MessageSettings } from '@anyevent/core/backend';
import type * as Ws from 'ws';

/** A message is held whole before it is read, so a longer one fails the stream with ENOSPC. */
export const MAX_MESSAGE = 64 * 1024 * 1024;

/**
 * For clients and servers alike. Compression costs each socket far more memory than all the rest. Fragments need no limit
 * of their own, as they are joined.
 */
export const SETTINGS = { maxPayload: MAX_MESSAGE, perMessageDeflate: false, maxFragments: 0 };

/** `ws` keeps its limit in 32 bits, and takes 0 for none. Text must also fit a string. */
const LARGEST_PAYLOAD = constants.MAX_STRING_LENGTH;
/** `ws` cuts a peer whose pings have this many answers pending. Its default is too few for one burst. */
const MAX_PENDING_PONGS = 16 * 1024;

/** For a WebSocket that keeps messages apart. */
export function messageOptions({ maxMessageSize, compress }: MessageSettings): typeof SETTINGS {
  const maxPayload = Math.min(Math.max(maxMessageSize, 1), LARGEST_PAYLOAD);
  return { ...SETTINGS, ...{ maxPendingAutoPongs: MAX_PENDING_PONGS }, maxPayload, perMessageDeflate: compress };
}

/** How many fragments are joined at a time. */
const FRAGMENT_BATCH = 4096;

/** The status of a close frame that has none. */
export const NO_STATUS = 1005;

/** A WebSocket of `ws` that emits 'closing' as soon as the peer's close frame, or a bad frame, has come. */
export interface WebSocket extends Ws.WebSocket {
  /** Starts to close from this side. */
  sendClose(status?: number, reason?: string): void;
}

interface Library {
  WebSocket: typeof Ws.WebSocket;
  WebSocketServer: typeof Ws.WebSocketServer;
}

let library: Library | undefined;

/** `ws`, loaded at the first call. */
export function wsLibrary(): Library {
  if (!library) {
    const { WebSocket, WebSocketServer } = load();
    library = { WebSocket: withJoinedFragments(withoutCloseTimer(WebSocket)), WebSocketServer };
  }
  return library;
}

function load(): Library {
  try {
    // A CommonJS bundle has no import.meta.url.
    const load = createRequire(import.meta.url ?? join(process.cwd(), 'index.js'));
    // Loaded by its path: for the name 'ws', Bun gives a replacement of its own, which has no backpressure.
    return load(dirname(load.resolve('ws/package.json')));
  } catch (cause) {
    const advice = "run `npm install ws`; a bundle does not include it, so install it in the bundle's folder or above";
    throw new AnyEventError('ENOTSUP', `WebSockets need the 'ws' package, which did not load: ${advice}`, { cause });
  }
}

/**
 * Once either side starts to close, `ws` sets a timer that keeps the process alive, and then cuts the connection even if
 * output is unsent. It also reports a close frame only once TCP has closed. No option changes either, hence this subclass.
 */
function withoutCloseTimer(Base: Library['WebSocket']): Library['WebSocket'] {
  return class extends Base implements WebSocket {
    declare private readonly _closeTimer: NodeJS.Timeout | undefined;

    sendClose(status?: number, reason?: string): void {
      super.close(status, reason);
      clearTimeout(this._closeTimer);
    }

    /** Only `ws` itself calls this. */
    override close(status?: number, reason?: string | Buffer): void {
      super.close(status, reason);
      clearTimeout(this._closeTimer);
      this.emit('closing', status, reason);
    }
  } as Library['WebSocket'];
}

/** What `withJoinedFragments` uses of the inside of `ws`. */
interface Inside {
  _receiver: { _fragments: Buffer[] };
  setSocket(socket: Socket, ...rest: unknown[]): void;
}

/**
 * `ws` keeps a Buffer for each fragment of a message, at some 300 bytes apiece, and so refuses a message that has many,
 * however small it is. Joining them as they come keeps the memory in step with the message's size.
 */
function withJoinedFragments(Base: Library['WebSocket']): Library['WebSocket'] {
  return class extends (Base as unknown as new () => Inside) {
    override setSocket(socket: Socket, ...rest: unknown[]): void {
      super.setSocket(socket, ...rest);
      socket.on('data', () => joinFragments(this._receiver._fragments));
    }
  } as unknown as Library['WebSocket'];
}

/** How many members of a list are batches already. Each message has a list of its own. */
const batches = new WeakMap<Buffer[], number>();

function joinFragments(fragments: Buffer[]): void {
  const start = batches.get(fragments) ?? 0;
  if (fragments.length - start < FRAGMENT_BATCH) return;
  fragments.push(Buffer.concat(fragments.splice(start)));
  batches.set(fragments, fragments.length);
}
