import { constants } from 'node:buffer';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AnyEventError, type MessageSettings } from '@anyevent/core/backend';
import type * as Ws from 'ws';
import { withJoinedFragments } from './fragments.js';

/** `ws` disconnects a peer that has this many pongs pending. Its default is too low for one burst of pings. */
const MAX_PENDING_PONGS = 16 * 1024;

/** `ws` keeps its limit in 32 bits, and treats 0 as no limit. Text must also fit in a string. */
const LARGEST_PAYLOAD = constants.MAX_STRING_LENGTH;

/** Returns the options of `ws` for a client or a server. */
export function messageOptions({ maxMessageSize, compress }: MessageSettings): {
  maxPayload: number;
  perMessageDeflate: boolean;
  maxPendingAutoPongs: number;
} {
  const maxPayload = Math.min(Math.max(maxMessageSize, 1), LARGEST_PAYLOAD);
  return { maxPayload, perMessageDeflate: compress, maxPendingAutoPongs: MAX_PENDING_PONGS };
}

/** A WebSocket of `ws` that emits 'closing' as soon as the peer's close frame or an invalid frame has arrived. */
export interface WebSocket extends Ws.WebSocket {
  /** Starts to close from this side. */
  sendClose(status?: number, reason?: string): void;
}

interface Library {
  WebSocket: typeof Ws.WebSocket;
  WebSocketServer: typeof Ws.WebSocketServer;
}

let library: Library | undefined;

/** Returns `ws`, which the first call loads. */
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
    // The package is loaded by its path, because Bun replaces the name 'ws' with a module that has no backpressure.
    return load(dirname(load.resolve('ws/package.json')));
  } catch (cause) {
    const advice = "run `npm install ws`; a bundle does not include it, so install it in the bundle's folder or above";
    throw new AnyEventError('ENOTSUP', `WebSockets need the 'ws' package, which did not load: ${advice}`, { cause });
  }
}

/**
 * Once either side starts to close, `ws` sets a timer that keeps the process alive, and then aborts the connection even if
 * output is unsent. It also reports a close frame only once TCP has closed. No option changes either behaviour, so this
 * subclass does. With a `ws` that has no `_closeTimer`, the timer stays.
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
