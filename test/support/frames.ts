import { setImmediate as hostTurn } from 'node:timers/promises';
import { nodeBackend } from '@anyevent/backend-node';
import { AnyEventError, Handle, socketPair, withBackend } from '@anyevent/core';

export const bytes = (data, encoding = undefined) => new Uint8Array(Buffer.from(data, encoding));
export const fromHex = (digits) => bytes(digits.replaceAll(' ', ''), 'hex');
export const hex = (data) => Buffer.from(data).toString('hex');
export const joined = (parts) => bytes(Buffer.concat(parts.map((part) => Buffer.from(part))));

/** `data` in pieces of the given sizes, which repeat. */
export function cut(data, sizes) {
  const whole = bytes(data);
  const pieces = [];
  for (let at = 0; at < whole.length; at += pieces.at(-1).length) {
    pieces.push(whole.subarray(at, at + sizes[pieces.length % sizes.length]));
  }
  return pieces;
}

/**
 * Reads frames until the stream ends or the handle fails, and returns each frame or error. A chunk is sent only when
 * the reader has seen all the earlier ones and wants more. With `end: false` the stream stays open, and reading stops
 * when the chunks run out. With `kind: 'pipe'` the stream passes for a pipe.
 */
export function readChunks(reader, chunks, { end = true, kind = 'memory', ...options } = {}) {
  return withBackend(nodeBackend(), async () => {
    const [near, far] = socketPair({ capacity: 2 ** 30 });
    Object.defineProperty(near, 'kind', { value: kind });
    const handle = new Handle({ stream: near, ...options });
    const results = [];
    // Every frame takes a byte or more, so a reader that gives more results than this is stuck.
    const most = chunks.reduce((sum, chunk) => sum + bytes(chunk).length, 2);
    let sent = 0;
    try {
      while (!handle.destroyed) {
        if (results.length > most) throw new Error('the reader gives results without taking bytes');
        const next = handle.next(reader);
        while (!next.ready && sent < chunks.length) {
          far.write(bytes(chunks[sent++]));
          do await hostTurn();
          while (!next.ready && near.unread > 0);
        }
        // An error in bytes that were already there is reported next turn.
        if (!next.ready) await hostTurn();
        if (!next.ready && !end) break;
        if (!next.ready) far.shutdown();
        const result = await next.catch((error) => ({ value: error }));
        if (result.done) break;
        results.push(result.value);
      }
    } finally {
      handle.destroy();
    }
    return results;
  });
}

/** The results, with each error as its code: 'EBADMSG', or 'fatal EBADMSG'. */
export function withCodes(results) {
  return results.map((each) => (each instanceof AnyEventError ? `${each.fatal ? 'fatal ' : ''}${each.code}` : each));
}
