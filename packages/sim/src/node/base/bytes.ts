/** Returns the bytes of any view, without copying them. */
export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Returns a part of a view. As in Node's fs binding, the range is to the end unless it has a length. */
export function rangeOf(view: ArrayBufferView, offset?: number | null, length?: number | null): Uint8Array {
  const start = offset ?? 0;
  return new Uint8Array(view.buffer, view.byteOffset + start, length ?? view.byteLength - start);
}
