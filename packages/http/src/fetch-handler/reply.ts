import { postpone, type ReplyBody, type ServerReply, type ServerRequest } from '@anyevent/core';
import { inspectEncoding } from './encoding.js';
import { recordOf } from './headers.js';
import { LazyResponse } from './lazy-response.js';

/** Converts the app's Response. Throws a TypeError if the app returned something else. */
export function toReply(response: Response, source: ServerRequest): ServerReply | Promise<ServerReply> {
  const parts = typeof response === 'object' && response !== null ? LazyResponse.partsOf(response) : undefined;
  if (!parts || parts.headers['content-encoding'] !== undefined) return readResponse(response, source);
  const { headers, body } = parts;
  // The server would give a string its own default type.
  if (typeof body === 'string' && headers['content-type'] === undefined) return readResponse(response, source);
  return { status: response.status, headers, body: body ?? noBody(source.method) };
}

async function readResponse(response: Response, source: ServerRequest): Promise<ServerReply> {
  // Libraries bring Response classes of their own, so only the members are checked.
  if (typeof response?.status !== 'number' || typeof response.headers?.getSetCookie !== 'function') {
    throw new TypeError('the app of a fetchHandler must give a Response');
  }
  const headers = recordOf(response.headers);
  const { body, decoded } = headers['content-encoding']
    ? await inspectEncoding(response, source.signal)
    : { body: response.body, decoded: false };
  if (decoded) headers['content-encoding'] = headers['content-length'] = undefined;
  if (!body) return { status: response.status, headers, body: noBody(source.method) };
  // A branch of `tee`, which `inspectEncoding` may return, notices its end only at a further read.
  return { status: response.status, headers, body: await readAhead(body, body !== response.body) };
}

/** An app drops the body for HEAD, which says nothing about GET's length. A stream makes the server state none. */
function noBody(method: string): ReplyBody {
  return method === 'HEAD' ? new ReadableStream() : null;
}

/**
 * A standard Response does not show whether its body is complete. One that was made from a string or bytes has a single
 * piece and ends within one turn of the loop. It is returned as bytes, so that the reply gets a Content-Length.
 */
async function readAhead(body: ReadableStream<Uint8Array>, readsTwice: boolean): Promise<ReplyBody> {
  const reader = body.getReader();
  const reads = readsTwice ? [reader.read(), reader.read()] : [reader.read()];
  const isComplete = await new Promise<boolean>((resolve) => {
    Promise.all([reads[0], reads[1], reader.closed]).then(
      ([, second]) => resolve(second?.done ?? true),
      () => resolve(false),
    );
    postpone(() => resolve(false));
  });
  if (isComplete) {
    const { done, value } = await (reads[0] as ReturnType<typeof reader.read>);
    if (done || value instanceof Uint8Array) return value ?? new Uint8Array(0);
  }
  const iterator: AsyncIterator<Uint8Array> = {
    next: () => (reads.shift() ?? reader.read()) as Promise<IteratorResult<Uint8Array>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
  return { [Symbol.asyncIterator]: () => iterator };
}
