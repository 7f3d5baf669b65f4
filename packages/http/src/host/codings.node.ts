/** A few bytes can expand enormously, and a little output is enough to recognize the coding. */
const maxOutputLength = 16 * 1024;

/** Brotli and raw deflate have no signature, so this tries to decode the bytes. */
export function mayBeEncoded(coding: string, start: Uint8Array): boolean {
  const zlib = process.getBuiltinModule('node:zlib');
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
  const finishFlush = coding === 'br' ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH;
  const decoders = { br: [zlib.brotliDecompressSync], deflate: [zlib.inflateSync, zlib.inflateRawSync] }[coding];
  return (decoders ?? [zlib.gunzipSync]).some((decode) => {
    try {
      decode(start, { finishFlush, maxOutputLength });
      return true;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    }
  });
}
