import type { Context } from '#host/context';
import type { Loop, MessageLink, Subscriptions } from '../../runtime/index.js';
import type { CloseNotifier } from './close-notifier.js';
import type { Handler, HttpServerOptions } from './types.js';
import type { WebSocketCallback, WebSocketFailed } from './websockets.js';

/** The options of a server that concern its requests. */
export interface RequestSettings {
  readonly handler: Handler;
  readonly onError: HttpServerOptions['onError'];
  readonly secure: boolean;
  readonly maxBodySize: number;
  readonly origins: string[] | '*' | undefined;
}

/** What the requests of one server share. */
export interface ServerContext extends RequestSettings {
  readonly loop: Loop;
  /** Waits for the handler's results. */
  readonly results: Subscriptions;
  readonly closing: CloseNotifier;
  /** Runs `action` in `context`, or else in a new copy of the server's. It does nothing once the server's scope is over. */
  enter<Argument>(context: Context | undefined, action: (argument: Argument) => void, argument: Argument): void;
  requestEnded(): void;
  /** Takes over an open WebSocket, and runs `callback` with it in the next turn. */
  adopt(
    link: MessageLink,
    context: Context | undefined,
    callback: WebSocketCallback,
    failed: WebSocketFailed,
  ): { readonly active: boolean };
}
