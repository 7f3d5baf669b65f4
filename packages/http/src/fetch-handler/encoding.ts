// `fetch` decodes a body, but keeps the Content-Encoding and Content-Length that describe the encoded one.
import type { Bytes } from '@anyevent/core';
import { mayBeEncoded } from '#host/codings';
import { concat } from '../bytes.js';
import { itemsOf } from '../response/head.js';

/** Every `fetch` decodes these. It decodes nothing if the list has a coding that it does not know. */
const ALWAYS_DECODED = /^(?:(?:x-)?gzip|deflate|br)$/;
const ZSTD_FRAME = 0xfd2fb528;
/** Its last four bits are free. */
const ZSTD_SKIPPABLE_FRAME = 0x184d2a50;
const MIN_SAMPLE = 4;
const MAX_SAMPLE = 1024;
/** Compressed data starts with control characters or invalid UTF-8. The sample may end inside a character. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const TEXT = /^[^\0-\x08\x0e-\x1f\ufffd]*\ufffd?$/;

type Body = NonNullable<Response['body']>;

/**
 * Returns the body to send, and whether `fetch` has already undone its Content-Encoding. A Response with a URL came from
 * `fetch`. Middleware makes copies without one, and only their first bytes tell them from a body that the app compressed.
 */
export async function inspectEncoding(
  { url, headers, body }: Response,
  signal: AbortSignal,
): Promise<{ body: Body | null; decoded: boolean }> {
  const codings = itemsOf(headers.get('content-encoding') ?? undefined);
  const outermost = codings.at(-1);
  const isAlwaysDecoded = codings.every((coding) => ALWAYS_DECODED.test(coding));
  if (outermost && url && isAlwaysDecoded) return { body, decoded: true };
  // Only newer hosts decode zstd.
  const mayBeDecoded = codings.every((coding) => coding === 'zstd' || ALWAYS_DECODED.test(coding));
  if (!outermost || !body || !mayBeDecoded) return { body, decoded: false };
  const [sample, whole] = body.tee();
  return { body: whole, decoded: !isEncoded(outermost, await readStart(sample, signal)) };
}

/** Stops early if `signal` aborts, so that the server can close a silent body whose client has disconnected. */
async function readStart(body: Body, signal: AbortSignal): Promise<Uint8Array> {
  const reader = body.getReader();
  // This settles only with the other branch, whose reader gets any failure.
  const cancel = (): void => void reader.cancel().catch(() => {});
  signal.addEventListener('abort', cancel);
  let start = concat([]);
  while (start.length < MIN_SAMPLE && !signal.aborted) {
    const { done, value } = await reader.read();
    if (done) break;
    start = concat([start, toBytes(value).subarray(0, MAX_SAMPLE)]);
  }
  cancel();
  return start;
}

/** The server also accepts strings from a stream. */
function toBytes(piece: Bytes | string): Bytes {
  return typeof piece === 'string' ? new TextEncoder().encode(piece) : piece;
}

function isEncoded(coding: string, start: Uint8Array): boolean {
  if (coding === 'zstd') return isZstd(start);
  const isText = (start.length === 0 || start.length >= MIN_SAMPLE) && TEXT.test(new TextDecoder().decode(start));
  return !isText && mayBeEncoded(coding, start);
}

function isZstd(start: Uint8Array): boolean {
  if (start.length < MIN_SAMPLE) return false;
  const magic = new DataView(start.buffer, start.byteOffset).getUint32(0, true);
  return magic === ZSTD_FRAME || (magic & ~0xf) === ZSTD_SKIPPABLE_FRAME;
}
