import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AnyEventError } from '@anyevent/core/backend';
import type * as Ws from 'ws';

/** A message is held whole before it is read, so a longer one fails the stream with ENOSPC. */
export const MAX_MESSAGE = 64 * 1024 * 1024;

/** For clients and servers alike. Compression costs each socket far more memory than all the rest. */
export const SETTINGS = { maxPayload: MAX_MESSAGE, perMessageDeflate: false };

const NORMAL_CLOSURE = 1000;

/** A WebSocket of `ws` that emits 'closing' as soon as the peer's close frame, or a bad frame, has come. */
export interface WebSocket extends Ws.WebSocket {
  /** Starts to close from this side. */
  sendClose(): void;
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
    library = { WebSocket: withoutCloseTimer(WebSocket), WebSocketServer };
  }
  return library;
}

function load(): Library {
  try {
    // A CommonJS bundle has no import.meta.url.
    const load = createRequire(import.meta.url ?? join(process.cwd(), 'index.js'));
    // By its folder, because Bun answers to the name with a stand-in that has no backpressure.
    return load(dirname(load.resolve('ws/package.json')));
  } catch (cause) {
    const advice = "run `npm install ws`; a bundle does not include it, so install it in the bundle's folder or above";
    throw new AnyEventError('ENOTSUP', `WebSockets need the 'ws' package, which did not load: ${advice}`, { cause });
  }
}

/**
 * Once either side starts to close, `ws` sets a timer that keeps the process alive and then cuts the connection, sent
 * or not, and it tells nobody until TCP has closed too. No option turns that off, hence this subclass.
 */
function withoutCloseTimer(Base: Library['WebSocket']): Library['WebSocket'] {
  return class extends Base implements WebSocket {
    declare private readonly _closeTimer: NodeJS.Timeout | undefined;

    sendClose(): void {
      super.close(NORMAL_CLOSURE);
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
