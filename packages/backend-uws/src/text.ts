/** uWS writes half of a surrogate pair as bytes that are no UTF-8, for which a peer closes a WebSocket. */
export function wellFormed(data: string | Uint8Array): string | Uint8Array {
  return typeof data === 'string' ? data.toWellFormed() : data;
}
