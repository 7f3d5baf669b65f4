// The version for runtimes without node:zlib. Node uses codings.node.ts.

/** Returns whether `start` can be the beginning of data in this coding: gzip, deflate or br. */
export function mayBeEncoded(_coding: string, _start: Uint8Array): boolean {
  return true;
}
