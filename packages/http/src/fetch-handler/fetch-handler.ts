import { condvar, type ServerReply, type ServerRequest } from '@anyevent/core';
import { checkBoolean, checkFunction, checkOptions } from '@anyevent/core/backend';
import { installLazyClasses } from './globals.js';
import { LazyRequest } from './lazy-request.js';
import { toReply } from './reply.js';
import { RequestBody } from './request-body.js';
import { toStandardRequest } from './standard-request.js';

type App = (request: Request, source: ServerRequest) => Response | PromiseLike<Response>;

/** Makes a handler for `httpServer` from an app that maps a standard Request to a Response, such as Hono's `app.fetch`. */
export function fetchHandler(
  app: (request: Request, source: ServerRequest) => Response | PromiseLike<Response>,
  options?: {
    /**
     * Replaces the global Request and Response with lazy equivalents, which are several times faster, and wraps the global
     * `fetch` so that it accepts them. The default is false.
     */
    overrideGlobalObjects?: boolean | undefined;
  },
): (request: ServerRequest) => Promise<ServerReply> {
  checkFunction('app', app);
  checkOptions('options', options, { overrideGlobalObjects: checkBoolean });
  if (!options?.overrideGlobalObjects) return async (source) => handle(app, source, toStandardRequest);
  installLazyClasses();
  return (source) => {
    try {
      const reply = handle(app, source, LazyRequest.from);
      return reply instanceof Promise ? reply : readyFuture(reply);
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** A ready Future is a promise that the server can read without waiting for a promise job. */
function readyFuture(reply: ServerReply): Promise<ServerReply> {
  const future = condvar<ServerReply>();
  future.send(reply);
  return future;
}

function handle(
  app: App,
  source: ServerRequest,
  toRequest: typeof LazyRequest.from,
): ServerReply | Promise<ServerReply> {
  const body = new RequestBody(source);
  const request = toRequest(source, body);
  if (!request) return { status: 400 };
  const result = app(request, source);
  if (!isPromiseLike(result)) return toCheckedReply(result, source, body);
  // The server recognises the overflow error as the client's fault, and answers 413.
  return Promise.resolve(result).then(
    (response) => {
      if (!body.overflow) return toCheckedReply(response, source, body);
      response?.body?.cancel().catch(() => {});
      throw body.overflow;
    },
    (error: unknown) => Promise.reject(body.overflow ?? error),
  );
}

/** A Response that streams the request's body meets the limit only when `toReply` reads ahead, and can still be replaced. */
function toCheckedReply(
  response: Response,
  source: ServerRequest,
  body: RequestBody,
): ServerReply | Promise<ServerReply> {
  const pending = toReply(response, source);
  if (!(pending instanceof Promise) || !body.exists) return pending;
  return pending.then((reply) => {
    if (!body.overflow) return reply;
    const pieces = (reply.body as Partial<AsyncIterable<unknown>> | null)?.[Symbol.asyncIterator]?.();
    pieces?.return?.().catch(() => {});
    throw body.overflow;
  });
}

function isPromiseLike(value: Response | PromiseLike<Response>): value is PromiseLike<Response> {
  return typeof (value as Partial<PromiseLike<Response>> | undefined)?.then === 'function';
}
