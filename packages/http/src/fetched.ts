// `fetch` takes a body's codings off, and leaves the headers that describe the coded body.
import { concat } from './bytes.js';
import { itemsOf } from './response/head.js';

/** Every `fetch` knows these. It decodes nothing if the list has one that it does not know. */
const ALWAYS_KNOWN = /^(?:(?:x-)?gzip|deflate|br)$/;
const ZSTD_FRAME = 0xfd2fb528;
/** Its last four bits are free. */
const ZSTD_SKIPPABLE_FRAME = 0x184d2a50;
const MAGIC_SIZE = 4;

type Body = NonNullable<Response['body']>;

/** The body to pass on, and whether `fetch` has undone its Content-Encoding. */
export async function inspectFetched({ headers, body }: Response): Promise<{ body: Body | null; decoded: boolean }> {
  const codings = itemsOf(headers.get('content-encoding') ?? undefined);
  if (body && codings.join() === 'zstd') {
    // Only newer hosts know it, and nothing but the bytes tells which this is.
    const [sample, whole] = body.tee();
    return { body: whole, decoded: !isZstd(await startOf(sample)) };
  }
  return { body, decoded: codings.length > 0 && codings.every((coding) => ALWAYS_KNOWN.test(coding)) };
}

async function startOf(body: Body): Promise<Uint8Array> {
  const reader = body.getReader();
  let start = concat([]);
  while (start.length < MAGIC_SIZE) {
    const { done, value } = await reader.read();
    if (done) break;
    start = concat([start, value.subarray(0, MAGIC_SIZE)]);
  }
  // This settles only with the other branch, whose reader gets any failure.
  reader.cancel().catch(() => {});
  return start;
}

function isZstd(start: Uint8Array): boolean {
  if (start.length < MAGIC_SIZE) return false;
  const magic = new DataView(start.buffer, start.byteOffset).getUint32(0, true);
  return magic === ZSTD_FRAME || (magic & ~0xf) === ZSTD_SKIPPABLE_FRAME;
}
