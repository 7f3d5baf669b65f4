import { isPromiseLike, logThrown, withStack } from '../../runtime/index.js';
import { discardBody } from './body-sources.js';
import { checkReply } from './reply.js';
import type { ReplySender } from './reply-sender.js';
import type { HttpServerOptions, ServerRequest } from './types.js';

/** An error, and the text to log for it. */
interface Failure {
  error: unknown;
  message: string;
}

/** The requests for which `onError` has supplied a reply. If that fails too, asking again could loop for ever. */
const replaced = new WeakSet<ServerRequest>();

/** Passes a failure to `onError`, or else to the log. If no reply has started, the client gets `onError`'s, or a 500. */
export function reportFailure(
  onError: HttpServerOptions['onError'],
  request: ServerRequest,
  sender: ReplySender,
  failure: Failure,
): void {
  if (!onError || replaced.has(request)) {
    logThrown('error', failure.message, failure.error);
  } else {
    let result: unknown;
    try {
      result = onError(failure.error, request);
      if (isPromiseLike(result)) result.then(discardBody, (error: unknown) => logBoth(failure, error));
      else if (sender.hasStarted) discardBody(result);
      else if (result !== undefined && result !== null) {
        sendReplacement(request, sender, result);
        return;
      }
    } catch (error) {
      discardBody(result);
      logBoth(failure, error);
    }
  }
  if (!sender.hasStarted) sender.sendStatus(500);
}

function sendReplacement(request: ServerRequest, sender: ReplySender, reply: unknown): void {
  checkReply(reply);
  if (reply.webSocket !== undefined) throw new TypeError('the reply of onError cannot accept a WebSocket');
  replaced.add(request);
  sender.send(reply, 500);
}

function logBoth(failure: Failure, errorOfOnError: unknown): void {
  logThrown('error', failure.message, failure.error);
  logThrown('error', `onError failed while it handled that: ${withStack(errorOfOnError)}`, errorOfOnError);
}
