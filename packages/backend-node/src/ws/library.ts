import { constants } from 'node:buffer';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AnyEventError, type MessageSettings } from '@anyevent/core/backend';
import type * as Ws from 'ws';
import { withJoinedFragments } from './fragments.js';

/** A message is held whole before it is read, so a longer one fails the stream with ENOSPC. */
export const MAX_MESSAGE = 64 * 1024 * 1024;

/** `ws` cuts a peer whose pings have this many answers pending. Its default is too few for one burst. */
const MAX_PENDING_PONGS = 16 * 1024;

/** For clients and servers alike. Compression costs each socket far more memory than all the rest. */
export const SETTINGS = { maxPayload: MAX_MESSAGE, perMessageDeflate: false, maxPendingAutoPongs: MAX_PENDING_PONGS };

/** `ws` keeps its limit in 32 bits, and takes 0 for none. Text must also fit a string. */
const LARGEST_PAYLOAD = constants.MAX_STRING_LENGTH;

/** For a WebSocket that keeps messages apart. */
export function messageOptions({ maxMessageSize, compress }: MessageSettings): typeof SETTINGS {
  const maxPayload = Math.min(Math.max(maxMessageSize, 1), LARGEST_PAYLOAD);
  return { ...SETTINGS, maxPayload, perMessageDeflate: compress };
}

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
 * output is unsent. It also reports a close frame only once TCP has closed. No option turns the timer off, or brings that
 * report forward, hence this subclass. With a `ws` that has no `_closeTimer`, the timer stays.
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
